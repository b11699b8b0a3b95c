#include "core/records/text_edits.h"

#include <algorithm>

#include "core/util/assert.h"

namespace ludus {

void TextEdits::erase(std::string_view part) {
  if (part.empty()) return;
  const std::ptrdiff_t start = part.data() - text_.data();
  LUDUS_ASSERT(start >= 0 && start + part.size() <= text_.size());
  std::fill_n(erased_.begin() + start, part.size(), true);
}

std::string TextEdits::applied() const {
  std::string result;
  std::size_t next = 0;
  const auto copy_up_to = [&](std::size_t end) {
    LUDUS_ASSERT(end <= text_.size());
    for (; next < end; ++next) {
      if (!erased_[next]) result += text_[next];
    }
  };
  for (const auto& [offset, addition] : insertions_) {
    copy_up_to(offset);
    result += addition;
  }
  copy_up_to(text_.size());
  return result;
}

}  // namespace ludus
