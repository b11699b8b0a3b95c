#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

// Throws InputError unless this Ludus reads that version of a stored format.
inline void check_version(std::string_view format, std::int64_t version, int newest) {
  if (version < 1) throw InputError("it names no version of {}", format);
  if (version <= newest) return;
  throw InputError("it is {} {}, a later version than this Ludus reads (up to {}); upgrade Ludus",
                   format, version, newest);
}

// The same for a file that starts with "FORMAT VERSION". A file that starts otherwise is not
// refused.
inline void refuse_later_heading(std::string_view head, std::string_view format, int newest) {
  const std::vector<std::string_view> words = split(head);
  if (words.size() > 1 && words[0] == format)
    check_version(format, std::max(1, parse_number<int>(words[1]).value_or(1)), newest);
}

}  // namespace ludus
