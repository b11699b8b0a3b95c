#pragma once

#include <array>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace ludus {

// The limit on the bytes of one line, value or comment in a file.
constexpr std::size_t kLargestField = 1 << 20;

// A stream of bytes that can look ahead, and knows its place.
class Input {
 public:
  static constexpr int kEnd = -1;
  static constexpr std::size_t kFurthestAhead = 1 << 16;

  // Fills some of the buffer and returns how much: 0 at the end.
  using Source = std::function<std::size_t(std::span<char>)>;

  Input(std::string name, Source source) : name_(std::move(name)), source_(std::move(source)) {}
  // The text must outlive it.
  static Input of_text(std::string name, std::string_view text);

  const std::string& name() const { return name_; }
  // "name:line"
  std::string place();
  // How many bytes have been taken.
  std::uint64_t offset() const { return dropped_ + next_; }

  int peek() {
    return next_ < end_ || fill(1) ? static_cast<unsigned char>((*buffer_)[next_]) : kEnd;
  }
  int get() {
    const int byte = peek();
    next_ += byte != kEnd;
    return byte;
  }
  // The next bytes, without taking them; fewer only at the end. Valid until the next call.
  std::string_view ahead(std::size_t count) {
    if (end_ - next_ < count) fill(count);
    return {buffer_->data() + next_, std::min(count, end_ - next_)};
  }
  // Takes bytes that `ahead` has shown.
  void skip(std::size_t count) { next_ += count; }
  std::size_t read(std::span<char> into);

  void skip_space();
  // Takes a line and its ending, of any kind. One longer than kLargestField is cut a byte past it.
  std::string read_line();
  // Every line that is neither blank nor starts with #, trimmed. An InputError from `use` gets the
  // file and line as its prefix.
  void for_each_line(const std::function<void(std::string_view)>& use);
  // The first of those lines, without taking it.
  std::string_view first_line();

 private:
  using Buffer = std::array<char, 2 * kFurthestAhead>;

  bool fill(std::size_t wanted);
  void count_lines();

  std::string name_;
  Source source_;
  std::unique_ptr<Buffer> buffer_ = std::make_unique_for_overwrite<Buffer>();
  std::size_t next_ = 0;
  std::size_t end_ = 0;
  std::uint64_t dropped_ = 0;  // The bytes before the buffer's first.
  bool drained_ = false;
  std::size_t counted_ = 0;  // `line_` is the line of this byte of the buffer.
  std::uint64_t line_ = 1;
};

}  // namespace ludus
