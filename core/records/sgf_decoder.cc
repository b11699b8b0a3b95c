#include "core/records/sgf_decoder.h"

#include <algorithm>

#include "core/records/charset.h"
#include "core/util/text.h"

namespace ludus::sgf {
namespace {

// Whether a game opens here, as opposed to a variation or a quotation in a comment.
bool opens_root(std::string_view text) {
  constexpr std::size_t kReach = 64;
  static constexpr std::array kRootProperties = {"GM[", "FF[", "CA[", "AP[", "SZ[",
                                                 "ST[", "EV[", "GN[", "TE[", "PB[",
                                                 "PW[", "DT[", "KM[", "RU[", "US["};
  text = text.substr(0, kReach);
  const std::size_t name = text.find_first_not_of("(; \t\r\n");
  return text.starts_with('(') && name != std::string_view::npos &&
         std::ranges::count(kRootProperties, text.substr(name, 3)) > 0 &&
         !text.substr(0, text.find(']')).ends_with('\\');
}

// Up to the next game, or else to a place where no charset is in the middle of a character.
std::string_view first_part(std::string_view text) {
  for (std::size_t at = text.find('(', 1); at != std::string_view::npos;
       at = text.find('(', at + 1)) {
    if (opens_root(text.substr(at))) return text.substr(0, at);
  }
  const std::size_t end = text.find_last_of("\n )");
  return text.size() < Input::kFurthestAhead || end == std::string_view::npos
             ? text
             : text.substr(0, end + 1);
}

std::string declared_in(std::string_view text) {
  constexpr std::string_view kOpening = "CA[";
  const std::size_t at = text.find(kOpening);
  if (at == std::string_view::npos) return "";
  text.remove_prefix(at + kOpening.size());
  return std::string(text.substr(0, text.find(']')));
}

}  // namespace

Decoder::Decoder(Input& raw)
    : raw_(raw), text_(raw.name(), [this](std::span<char> into) {
        while (handed_over_ == decoded_.size() && raw_.peek() != Input::kEnd) decode_more();
        const std::size_t count = decoded_.copy(into.data(), into.size(), handed_over_);
        handed_over_ += count;
        return count;
      }) {}

// Editors that save as UTF-8 often leave the old declaration, and other text is hardly ever valid
// UTF-8 by chance. ISO 2022 is, and shows by its escapes.
void Decoder::decode_more() {
  const std::string_view part = first_part(raw_.ahead(Input::kFurthestAhead));
  decoded_before_ += decoded_.size();
  handed_over_ = 0;
  if (opens_root(part) || raw_.offset() == 0) charset_.clear();
  if (charset_.empty()) charset_ = declared_in(part);
  if (is_utf8(part) && !contains(part, "\x1b$")) {
    decoded_ = part;
  } else {
    const Charset charset = charset_of(part, charset_);
    if (charset.is_guess) guesses_.emplace_back(decoded_before_, charset.name);
    charset_ = charset.name;
    decoded_ = to_utf8(part, charset);
  }
  raw_.skip(part.size());
}

std::string Decoder::take_guess() {
  std::string guess;
  for (; !guesses_.empty() && guesses_.front().first < text_.offset(); guesses_.pop_front())
    guess = guesses_.front().second;
  return guess;
}

std::string decoded(std::string_view raw) {
  Input input = Input::of_text("", raw);
  Decoder decoder(input);
  std::string text;
  for (std::string_view part; !(part = decoder.text().ahead(Input::kFurthestAhead)).empty();) {
    text += part;
    decoder.text().skip(part.size());
  }
  return text;
}

}  // namespace ludus::sgf
