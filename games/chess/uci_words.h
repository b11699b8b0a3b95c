// What both sides of UCI need in order to read a line.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include "core/util/text.h"

namespace ludus::chess::uci {

using Words = std::vector<std::string_view>;

// `words` must not be empty.
inline std::optional<std::int64_t> number_after(const Words& words, std::string_view name) {
  const auto found = std::find(words.begin(), words.end() - 1, name);
  return found == words.end() - 1 ? std::nullopt : parse_number<std::int64_t>(found[1]);
}

}  // namespace ludus::chess::uci
