#include "games/go/setup.h"

#include <algorithm>
#include <map>
#include <random>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::go {
namespace {

void add_stones(Board& board, std::string_view list, Stone stone) {
  for (const std::string_view name : split(list, ",")) {
    const Point p = parse_point(name, board.size());
    if (board.at(p) != Stone::kEmpty) throw InputError("{} is given two stones", quote(name));
    board.set(p, stone);
  }
}

template <typename Number>
Number number_for(std::string_view key, std::string_view text) {
  const std::optional<Number> number = parse_number<Number>(text);
  if (!number) throw InputError("{} must be a number, not {}", key, quote(text));
  return *number;
}

Side parse_turn(std::string_view text) {
  const std::string word = lower(text);
  if (word == "black" || word == "b") return Side::kFirst;
  if (word == "white" || word == "w") return Side::kSecond;
  throw InputError("turn must be black or white, not {}", quote(text));
}

Point parse_pair(std::string_view text, int size) {
  const std::vector<std::string_view> parts = split(text, "(,) ");
  const auto number = [&](int i) {
    return parts.size() == 2 ? parse_number<int>(parts[i]).value_or(-1) : -1;
  };
  if (!Grid{size, size}.contains(number(1), number(0)))
    throw InputError("{0} is no point from (0,0) to ({1},{1})", quote(text), size - 1);
  return point_at(number(1), number(0));
}

std::map<std::string_view, std::string_view> read_fields(std::string_view text) {
  std::map<std::string_view, std::string_view> fields;
  for (const std::string_view field : split(text)) {
    const std::string_view key = field.substr(0, field.find('='));
    static constexpr std::array kKeys = {"rules", "komi", "handicap", "black",
                                         "white", "turn", "bonus"};
    if (key == field || std::ranges::count(kKeys, key) == 0) {
      throw InputError("{} is none of rules=, komi=, handicap=, black=, white=, turn= and bonus=",
                       quote(field));
    }
    if (!fields.emplace(key, field.substr(key.size() + 1)).second)
      throw InputError("{} is given twice", key);
  }
  return fields;
}

}  // namespace

std::string name_of(Point p, int size) {
  return kColumnLetters[p % kStride - 1] + std::to_string(size + 1 - p / kStride);
}

Point parse_point(std::string_view text, int size) {
  if (text.starts_with('(') && text.ends_with(')')) return parse_pair(text, size);
  const std::size_t column = text.size() < 2
                                 ? std::string_view::npos
                                 : kColumnLetters.substr(0, size).find(to_upper(text[0]));
  const int number = column == std::string_view::npos || !is_digit(text[1])
                         ? 0
                         : parse_number<int>(text.substr(1)).value_or(0);
  if (number < 1 || number > size)
    throw InputError("{} is no point from A1 to {}{}", quote(text), kColumnLetters[size - 1], size);
  return point_at(size - number, static_cast<int>(column));
}

float playable_komi(double komi, int size) {
  const double rounded = komi == std::floor(komi) ? komi : std::floor(komi) + 0.5;
  return static_cast<float>(std::clamp<double>(rounded, -size * size, size * size));
}

Setup Setup::parse(std::string_view text, int size) {
  auto fields = read_fields(text);
  Setup setup{Board(size)};
  if (fields.contains("rules")) setup.rules = Rules::parse(fields["rules"]);
  setup.komi = setup.rules.usual_komi();
  if (fields.contains("bonus")) setup.bonus = number_for<float>("bonus", fields["bonus"]);
  if (fields.contains("handicap"))
    setup.add_handicap(number_for<int>("handicap", fields["handicap"]));
  if (fields.contains("komi")) setup.komi = number_for<float>("komi", fields["komi"]);
  if (fields.contains("turn")) setup.turn = parse_turn(fields["turn"]);
  add_stones(setup.board, fields["black"], Stone::kBlack);
  add_stones(setup.board, fields["white"], Stone::kWhite);
  setup.check();
  return setup;
}

std::string Setup::notation() const {
  std::vector<std::string> fields;
  if (rules != Rules()) fields.push_back("rules=" + rules.notation());
  if (komi != rules.usual_komi()) fields.push_back(fmt::format("komi={}", komi));
  for (const Stone stone : {Stone::kBlack, Stone::kWhite}) {
    std::vector<std::string> names;
    for (const Point p : board.points()) {
      if (board.at(p) == stone) names.push_back(name_of(p, board.size()));
    }
    if (!names.empty())
      fields.push_back((stone == Stone::kBlack ? "black=" : "white=") + join(names, ","));
  }
  if (turn == Side::kSecond) fields.emplace_back("turn=white");
  if (bonus && *bonus != compensation()) fields.push_back(fmt::format("bonus={}", *bonus));
  return join(fields, " ");
}

float compensation_for(int stones, const Rules& rules) {
  if (rules.compensation == Rules::Compensation::kNone || stones < 2) return 0;
  return stones - (rules.compensation == Rules::Compensation::kNMinusOne);
}

float Setup::compensation() const {
  if (rules.compensation == Rules::Compensation::kNone || board.count(Stone::kWhite) > 0) return 0;
  return compensation_for(board.count(Stone::kBlack), rules);
}

void Setup::check() const {
  const int cells = board.points().size();
  if (std::abs(komi) > cells || 2 * komi != std::round(2 * komi)) {
    throw InputError("komi must be a multiple of 0.5 from -{0} to {0}, not {1}", cells, komi);
  }
  const float steps = bonus.value_or(0) * (rules.button ? 2 : 1);
  if (std::abs(steps) > INT16_MAX || steps != std::round(steps))
    throw InputError("bonus must be a whole number, or a half where there is a button");
  if (board.hash() == 0) return;
  for (const Point p : board.points()) {
    if (is_stone(board.at(p)) && !board.has_liberty(p))
      throw InputError("the stone at {} has no liberty", name_of(p, board.size()));
  }
}

void Setup::add_handicap(int stones) {
  const int size = board.size();
  const int most = most_fixed_handicap(size);
  if (stones < 2 || stones > most)
    throw InputError("handicap must be from 2 to {} on this board", most);
  const int near = size >= 12 ? 3 : std::min(2, size / 2 - 1);
  const int far = size - 1 - near;
  const int middle = size / 2;
  const std::array stars = {point_at(far, near),   point_at(near, far),    point_at(near, near),
                            point_at(far, far),    point_at(middle, near), point_at(middle, far),
                            point_at(far, middle), point_at(near, middle)};
  const bool centre = stones > 4 && stones % 2 == 1;
  for (int i = 0; i < stones - centre; ++i) board.set(stars[i], Stone::kBlack);
  if (centre) board.set(point_at(middle, middle), Stone::kBlack);
  turn = Side::kSecond;
  komi = kHandicapKomi;
}

// Most komis are near the fair one. The others show what a large lead looks like from the start.
Setup Setup::varied(int size, Rng& rng) {
  constexpr std::array kRules = {"chinese", "japanese",    "korean",
                                 "aga",     "new-zealand", "tromp-taylor"};
  constexpr double kWithHandicap = 0.12;
  constexpr double kWithWildKomi = 0.3;
  constexpr double kPointsForAStone = 13;
  constexpr int kSmallestForHandicap = 7;
  Setup setup = parse(fmt::format("rules={}", rng.pick(kRules)), size);
  double komi = setup.komi;
  if (size >= kSmallestForHandicap && rng.unit() < kWithHandicap) {
    const int stones =
        2 + static_cast<int>(rng.below(std::min(most_fixed_handicap(size), size / 3) - 1));
    setup.add_handicap(stones);
    setup.turn = Side::kSecond;
    komi = rng.below(2) == 0 ? kHandicapKomi : komi + (stones - 1) * kPointsForAStone;
  }
  komi += std::normal_distribution(0.0, rng.unit() < kWithWildKomi ? 1.5 * size : 1.5)(rng);
  setup.komi = playable_komi(std::round(2 * komi) / 2, size);
  return setup;
}

}  // namespace ludus::go
