// For this library's own sources, which alone see the TOML library.
#pragma once

#include <toml++/toml.h>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

// Throws toml::parse_error. The library recurses once for each part of a dotted key, without a
// limit of its own.
inline toml::table parse_toml(std::string_view text) {
  constexpr int kMostDots = 4096;
  toml::source_position place{1, 1};
  int dots = 0;
  for (const char c : text) {
    place.line += c == '\n';
    if (c == '.' && ++dots > kMostDots)
      throw toml::parse_error("a preset may hold at most 4096 dots", place);
  }
  return toml::parse(text);
}

// Throws InputError, which names `place` and the line.
inline toml::table parse_toml(std::string_view text, const std::string& place) {
  try {
    return parse_toml(text);
  } catch (const toml::parse_error& error) {
    throw InputError("{}:{}: {}", place, error.source().begin.line, printable(error.description()));
  }
}

}  // namespace ludus
