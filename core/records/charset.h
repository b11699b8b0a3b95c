#pragma once

#include <optional>

#include "core/records/input.h"

namespace ludus {

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

// "UTF-16LE" or "UTF-16BE", if a file that starts so is in one of them.
std::optional<std::string> wide_charset(std::string_view head);

// Gives the bytes of `input` as UTF-8.
Input::Source converting_source(Input& input, const std::string& charset);

struct CharsetClues {
  std::string_view declared{};  // By the file, which may be wrong.
  std::span<const std::string_view> likely_words{};
};

// Turns the texts of one game, which share an encoding, into valid UTF-8.
void convert_to_utf8(std::span<std::string* const> texts, const CharsetClues& clues = {});

}  // namespace ludus
