#include "core/records/input.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

Input Input::of_text(std::string name, std::string_view text) {
  return {std::move(name), [text](std::span<char> into) mutable {
            const std::size_t count = text.copy(into.data(), into.size());
            text.remove_prefix(count);
            return count;
          }};
}

std::string Input::place() {
  count_lines();
  return fmt::format("{}:{}", name_, line_);
}

void Input::count_lines() {
  line_ += std::count(buffer_->begin() + counted_, buffer_->begin() + next_, '\n');
  counted_ = next_;
}

bool Input::fill(std::size_t wanted) {
  if (drained_) return next_ < end_;
  count_lines();
  if (next_ > 0) std::copy(buffer_->begin() + next_, buffer_->begin() + end_, buffer_->begin());
  dropped_ += next_;
  end_ -= next_;
  next_ = counted_ = 0;
  while (end_ < std::min(wanted, kFurthestAhead) && !drained_) {
    const std::size_t count = source_(std::span(*buffer_).subspan(end_));
    drained_ = count == 0;
    end_ += count;
  }
  return next_ < end_;
}

std::size_t Input::read(std::span<char> into) {
  if (peek() == kEnd) return 0;
  const std::size_t count = ahead(end_ - next_).copy(into.data(), into.size());
  skip(count);
  return count;
}

void Input::skip_space() {
  while (is_space(peek())) skip(1);
}

std::string Input::read_line() {
  std::string line;
  int byte = get();
  for (; byte != kEnd && byte != '\n' && byte != '\r'; byte = get()) {
    if (line.size() <= kLargestField) line += static_cast<char>(byte);
  }
  if (byte == '\r' && peek() == '\n') skip(1);
  return line;
}

std::string_view Input::first_line() {
  for (const std::string_view line : split(ahead(4096), "\r\n")) {
    if (!trim(line).empty() && !trim(line).starts_with('#')) return trim(line);
  }
  return {};
}

void Input::for_each_line(const std::function<void(std::string_view)>& use) {
  for (skip_space(); peek() != kEnd; skip_space()) {
    const std::string start = place();
    const std::string line = read_line();
    if (line.size() > kLargestField)
      throw InputError("{}: the line is longer than {} bytes", start, kLargestField);
    if (!line.starts_with('#')) at_place(start, [&] { use(trim(line)); });
  }
}

}  // namespace ludus
