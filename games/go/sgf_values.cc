#include "games/go/sgf_values.h"

#include <algorithm>
#include <initializer_list>

#include "core/util/text.h"

namespace ludus::go {
namespace {

using Words = std::initializer_list<std::string_view>;
constexpr std::size_t kAbsent = std::string_view::npos;

std::size_t first_of(std::string_view text, Words words) {
  std::size_t first = kAbsent;
  for (const std::string_view word : words) first = std::min(first, text.find(word));
  return first;
}

// One past where the last of the words starts; 0 if there is none.
std::size_t last_of(std::string_view text, Words words) {
  std::size_t last = 0;
  for (const std::string_view word : words) last = std::max(last, text.rfind(word) + 1);
  return last;
}

bool has_any(std::string_view text, Words words) { return first_of(text, words) != kAbsent; }

std::string with_ascii_numbers(std::string_view text) {
  return replace_all(replace_all(narrowed(text), "。", "."), ",", ".");
}

double written_fraction(std::string_view text) {
  if (contains(text, "1/4")) return 0.25;
  if (contains(text, "3/4")) return 0.75;
  return has_any(text, {"1/2", "半", "반"}) ? 0.5 : 0;
}

v1::Result result_in_words(std::string_view text) {
  const std::size_t win = first_of(text, {"win", "won", "+", "胜", "勝", "승"});
  const std::size_t loss = first_of(
      text, {"resign", "lose", "lost", "forfeit", "负", "負", "败", "敗", "패", "投了", "认输"});
  if (win == loss) return v1::RESULT_UNSPECIFIED;
  const std::string_view subject = text.substr(0, std::min(win, loss));
  const std::size_t black = last_of(subject, {"black", "黑", "黒", "흑"});
  const std::size_t white = last_of(subject, {"white", "白", "백"});
  if (black == white || has_any(subject, {"not ", "n't ", " if "})) return v1::RESULT_UNSPECIFIED;
  return (black > white) == (win < loss) ? v1::RESULT_FIRST_WINS : v1::RESULT_SECOND_WINS;
}

}  // namespace

std::optional<double> parse_komi(std::string_view text, bool from_fox) {
  const std::string plain = with_ascii_numbers(text);
  const std::size_t start = plain.find_first_of("-.0123456789");
  if (start == kAbsent) return std::nullopt;
  const std::size_t end = std::min(plain.find_first_not_of(".0123456789", start + 1), plain.size());
  std::optional<double> komi =
      parse_number<double>(std::string_view(plain).substr(start, end - start));
  if (!komi) return std::nullopt;
  const bool hundredths = std::abs(*komi) >= (from_fox ? 25 : 200) && std::fmod(*komi, 25) == 0;
  *komi = hundredths
              ? *komi / 100
              : *komi + std::copysign(written_fraction(std::string_view(plain).substr(end)), *komi);
  // A Chinese stone is worth two points. Only stones come in quarters.
  const bool stones = std::abs(std::fmod(*komi, 0.5)) == 0.25 || contains(plain, "子") ||
                      (hundredths && std::abs(*komi) >= 2 && *komi < 4);
  return stones ? 2 * *komi : *komi;
}

bool is_legible_komi(std::string_view text) {
  return std::ranges::none_of(with_ascii_numbers(text), is_high) ||
         has_any(text, {"目", "半", "子", "点", "點", "집", "반"});
}

v1::Result parse_result(std::string_view text) {
  const std::string words = lower(trim(narrowed(text)));
  const std::string tight = replace_all(words, " ", "");
  if (tight.starts_with("b+") || tight == "b") return v1::RESULT_FIRST_WINS;
  if (tight.starts_with("w+") || tight == "w") return v1::RESULT_SECOND_WINS;
  if (tight == "0" || has_any(words, {"draw", "jigo", "和棋", "和局", "持碁", "ジゴ", "무승부"})) {
    return contains(words, "withdraw") ? v1::RESULT_UNSPECIFIED : v1::RESULT_DRAW;
  }
  return result_in_words(words);
}

v1::Level parse_level(std::string_view rank) {
  const std::string text = lower(trim(narrowed(rank)));
  const std::size_t digit = text.find_first_of("0123456789");
  const std::size_t unit =
      digit == kAbsent ? kAbsent : text.find_first_not_of("0123456789 -", digit);
  const char letter = unit == kAbsent ? ' ' : text[unit];
  if (letter == 'p' || (text.starts_with('p') && digit == 1) ||
      has_any(text, {"pro", "职业", "프로", "meijin", "honinbo", "kisei", "judan", "tengen", "oza",
                     "gosei", "名人", "本因坊", "棋聖"})) {
    return v1::LEVEL_PROFESSIONAL;
  }
  if (letter == 'k' || has_any(text, {"级", "級", "급"})) return v1::LEVEL_KYU;
  // Professional ranks are written in words, and servers write amateur ones in digits.
  if (contains(text, "段") && digit == kAbsent && !has_any(text, {"业余", "アマ"}))
    return v1::LEVEL_PROFESSIONAL;
  return letter == 'd' || has_any(text, {"段", "단"}) ? v1::LEVEL_DAN : v1::LEVEL_UNSPECIFIED;
}

}  // namespace ludus::go
