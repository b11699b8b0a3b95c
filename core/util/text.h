#pragma once

#include <charconv>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ludus {

constexpr std::string_view kWhitespace = " \t\r\n\v\f";

// These take a char or a byte as an int, and ignore the locale.
constexpr bool is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool is_digit(int c) { return c >= '0' && c <= '9'; }
constexpr bool is_upper(int c) { return c >= 'A' && c <= 'Z'; }
constexpr bool is_lower(int c) { return c >= 'a' && c <= 'z'; }
constexpr bool is_letter(int c) { return is_upper(c) || is_lower(c); }
constexpr bool is_high(char c) { return static_cast<unsigned char>(c) >= 0x80; }
constexpr char to_lower(char c) { return is_upper(c) ? static_cast<char>(c + 32) : c; }
constexpr char to_upper(char c) { return is_lower(c) ? static_cast<char>(c - 32) : c; }

constexpr bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

// The length of the UTF-8 character that starts `text`, which is not empty; 0 if none does.
std::size_t utf8_length(std::string_view text);

std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
// The letters and digits of a name, in lower case.
std::string squeezed(std::string_view name);
// With the full-width letters, digits and signs of East Asian text turned into ASCII.
std::string narrowed(std::string_view text);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

// The pieces between runs of separators; none is empty.
std::vector<std::string_view> split(std::string_view text,
                                    std::string_view separators = kWhitespace);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

// Someone else's text made safe for one line of a terminal or log.
std::string printable(std::string_view text);
// The same in quotes, and cut short if it is long.
std::string quote(std::string_view text);

// The name fewest edits away from `word`. `names` must not be empty.
std::string nearest(std::string_view word, const std::vector<std::string>& names);

// The whole of `text` as a finite number.
template <typename Number>
std::optional<Number> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number number{};
  const char* end = std::to_address(text.end());
  const auto [stop, error] = std::from_chars(std::to_address(text.begin()), end, number);
  if (error != std::errc() || stop != end || !std::isfinite(number)) return std::nullopt;
  return number;
}

}  // namespace ludus
