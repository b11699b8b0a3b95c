#include "core/records/annotation.h"

#include <fmt/core.h>

#include "core/util/assert.h"

namespace ludus {

std::string describe(Severity severity, std::string_view better_move) {
  constexpr std::array kNames = {"", "Inaccuracy", "Mistake", "Blunder"};
  return fmt::format("{}. {} was best.", kNames[static_cast<int>(severity)], better_move);
}

std::string Insertions::applied_to(std::string_view text) const {
  std::string result;
  std::size_t copied = 0;
  for (const auto& [offset, addition] : all_) {
    LUDUS_ASSERT(offset <= text.size());
    result.append(text.substr(copied, offset - copied)).append(addition);
    copied = offset;
  }
  return result.append(text.substr(copied));
}

}  // namespace ludus
