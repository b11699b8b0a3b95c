#include "cli/protocols/gtp/analysis_request.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli::gtp {
namespace {

double count_in(std::string_view word) {
  const double number = parse_number<double>(word).value_or(-1);
  if (number < 0 || number > INT32_MAX) throw InputError("syntax error");
  return number;
}

// The list has moves, and Leela Zero's rectangles such as "C3:G7".
bool is_listed(Move move, std::string_view list, const Game& game, const State& state) {
  const std::string name = lower(state.name_of(move));
  const std::optional<int> cell = state.cells_of(move).to;
  const int width = game.traits().grid.columns;
  return std::ranges::any_of(split(list, ","), [&](std::string_view item) {
    const std::vector<std::string_view> corners = split(item, ":");
    if (corners.size() != 2 || !cell) return lower(item) == name;
    const auto empty = game.start("");
    const int a = empty->cells_of(empty->parse_move(corners[0])).to.value_or(0);
    const int b = empty->cells_of(empty->parse_move(corners[1])).to.value_or(0);
    const auto between = [](int x, int p, int q) {
      return x >= std::min(p, q) && x <= std::max(p, q);
    };
    return between(*cell / width, a / width, b / width) &&
           between(*cell % width, a % width, b % width);
  });
}

// If the lists exclude every move, only the pass is left.
MoveList moves_within(const std::string& allowed, const std::string& avoided, const Game& game,
                      const State& state) {
  MoveList legal;
  state.legal_moves(legal);
  MoveList moves = legal;
  std::erase_if(moves, [&](Move move) {
    return (!allowed.empty() && !is_listed(move, allowed, game, state)) ||
           is_listed(move, avoided, game, state);
  });
  std::erase_if(legal, [&](Move move) { return state.cells_of(move).to.has_value(); });
  return moves.empty() ? legal : moves;
}

bool names(std::string_view word, std::string_view side) {
  return lower(word) == side || lower(word) == side.substr(0, 1);
}

}  // namespace

bool is_side(std::string_view word, const Game& game) {
  return names(word, game.name_of(Side::kFirst)) || names(word, game.name_of(Side::kSecond));
}

Side parse_side(std::string_view word, const Game& game) {
  if (!is_side(word, game)) throw InputError("invalid color");
  return names(word, game.name_of(Side::kFirst)) ? Side::kFirst : Side::kSecond;
}

AnalysisRequest parse_analysis_request(Dialect dialect, std::span<const std::string_view> words,
                                       const Game& game, const State& state) {
  const auto take = [&] {
    if (words.empty()) throw InputError("syntax error");
    return std::exchange(words, words.subspan(1)).front();
  };
  AnalysisRequest request{dialect};
  std::string allowed;
  std::string avoided;
  while (!words.empty()) {
    const std::string key = is_digit(words[0][0]) ? "interval" : lower(take());
    const std::string_view value = take();
    if (key == "interval") request.interval = Seconds(count_in(value) / 100);
    if (key == "minmoves") request.fewest_moves = std::max<std::size_t>(1, count_in(value));
    if (key == "maxmoves") request.most_moves = std::max<std::size_t>(1, count_in(value));
    if (key == "ownership") request.ownership = lower(value) == "true";
    if (key != "allow" && key != "avoid") continue;
    const std::string_view list = take();
    if (count_in(take()) >= 1 && parse_side(value, game) == state.to_move())
      (key == "allow" ? allowed : avoided).append(list).append(",");
  }
  if (!allowed.empty() || !avoided.empty())
    request.only = moves_within(allowed, avoided, game, state);
  return request;
}

}  // namespace ludus::cli::gtp
