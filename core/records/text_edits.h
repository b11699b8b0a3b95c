#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace ludus {

// A part of a text, by the offsets of its bytes.
struct TextSpan {
  std::uint64_t start = 0;
  std::uint64_t end = 0;
};

// Changes to a text, by the offsets of its bytes. The text must outlive it.
class TextEdits {
 public:
  explicit TextEdits(std::string_view text) : text_(text) {}

  std::string_view text_of(TextSpan span) const {
    return text_.substr(span.start, span.end - span.start);
  }
  // Texts for the same offset keep the order in which they were added.
  void insert(std::uint64_t offset, std::string text) {
    insertions_.emplace(offset, std::move(text));
  }
  // `part` must lie in the text.
  void erase(std::string_view part);
  std::string applied() const;

 private:
  std::string_view text_;
  std::multimap<std::uint64_t, std::string> insertions_;
  std::vector<bool> erased_ = std::vector<bool>(text_.size());
};

}  // namespace ludus
