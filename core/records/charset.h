#pragma once

#include <optional>

#include "core/records/input.h"

namespace ludus {

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

// "UTF-16LE" or "UTF-16BE", if a file that starts so is in one of them.
std::optional<std::string> wide_charset(std::string_view head);

// Gives the bytes of `input` as UTF-8.
Input::Source converting_source(Input& input, const std::string& charset);

bool is_utf8(std::string_view text);

struct Charset {
  std::string name;
  bool is_guess;
};

// The one that is declared, or else UTF-8, unless that is plainly wrong for the text.
Charset charset_of(std::string_view text, std::string_view declared = {});

// Bytes that are no character in the charset are left out.
std::string to_utf8(std::string_view text, const Charset& charset);

}  // namespace ludus
