#pragma once

#include <optional>
#include <string_view>

#include "ludus/v1/record.pb.h"

// What SGF's free-text values mean, in English, Chinese, Japanese and Korean.
namespace ludus::go {

// In points. Takes Chinese stones too, and hundredths, which Fox writes even where they could be
// points.
std::optional<double> parse_komi(std::string_view text, bool from_fox = false);
// Whether any word beside its number is one for points or stones.
bool is_legible_komi(std::string_view text);

// Unspecified unless the text says clearly who won.
v1::Result parse_result(std::string_view text);

v1::Level parse_level(std::string_view rank);

}  // namespace ludus::go
