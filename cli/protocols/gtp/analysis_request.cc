#include "cli/protocols/gtp/analysis_request.h"

#include <algorithm>

#include "cli/protocols/gtp/request.h"
#include "cli/protocols/katago/restrictions.h"
#include "core/util/text.h"

namespace ludus::cli::gtp {
namespace {

double count_in(std::string_view word) {
  const double number = parse_number<double>(word).value_or(-1);
  if (number < 0 || number > INT32_MAX) throw InputError("syntax error");
  return number;
}

// In the games of GTP, a move's number is its cell, and the pass comes last.
int move_named(std::string_view name, const Game& game) {
  const auto start = game.start("");
  for (int number = 0; number <= game.traits().grid.cells(); ++number) {
    if (lower(start->name_of(static_cast<Move>(number))) == lower(name)) return number;
  }
  throw InputError("{} is no move", quote(name));
}

// The list has moves, and Leela Zero's rectangles such as "C3:G7".
void add_listed(std::string_view list, const Game& game, MoveList& moves) {
  const int width = game.traits().grid.columns;
  for (const std::string_view item : split(list, ",")) {
    const int a = move_named(item.substr(0, item.find(':')), game);
    const int b = move_named(item.substr(item.find(':') + 1), game);
    for (int row = std::min(a, b) / width; row <= std::max(a, b) / width; ++row) {
      for (int column = std::min(a % width, b % width); column <= std::max(a % width, b % width);
           ++column)
        moves.push_back(static_cast<Move>(row * width + column));
    }
  }
}

bool* flag_named(const std::string& key, AnalysisRequest& request) {
  katago::Contents& contents = request.contents;
  const std::map<std::string, bool*> flags = {
      {"rootinfo", &request.root_info},
      {"ownership", &contents.ownership},
      {"ownershipstdev", &contents.ownership_stdev},
      {"movesownership", &contents.moves_ownership},
      {"movesownershipstdev", &contents.moves_ownership_stdev},
      {"pvvisits", &contents.pv_visits},
      {"pvedgevisits", &contents.pv_edge_visits}};
  if (!flags.contains(key)) throw InputError("an analysis has no option {}", quote(key));
  return flags.at(key);
}

void read_option(const std::string& key, std::string_view value, AnalysisRequest& request) {
  if (key == "interval") {
    request.interval = Seconds(count_in(value) / 100);
  } else if (key == "minmoves" || key == "maxmoves") {
    (key == "minmoves" ? request.contents.fewest_moves : request.contents.most_moves) =
        std::max<std::size_t>(1, count_in(value));
  } else {
    *flag_named(key, request) = lower(value) == "true";
    if (lower(value) != "true" && lower(value) != "false") throw InputError("syntax error");
  }
}

}  // namespace

AnalysisRequest parse_analysis_request(std::string_view command,
                                       std::span<const std::string_view> words, const Game& game,
                                       const katago::Parameters& parameters) {
  const auto take = [&] {
    if (words.empty()) throw InputError("syntax error");
    return std::exchange(words, words.subspan(1)).front();
  };
  AnalysisRequest request{.as_leela_zero = command.starts_with("lz-"),
                          .contents = {.viewpoint = parameters.viewpoint(),
                                       .longest_line = parameters.longest_line(),
                                       .fewest_moves = 1,
                                       .scores = !command.starts_with("lz-")}};
  // Leela Zero adds up the lists that a side is allowed.
  std::map<std::tuple<bool, Side, int>, MoveList> lists;
  while (!words.empty()) {
    const std::string key = is_digit(words[0][0]) ? "interval" : lower(take());
    const std::string_view value = take();
    if (key != "allow" && key != "avoid") {
      read_option(key, value, request);
      continue;
    }
    const std::string_view list = take();
    add_listed(
        list, game,
        lists[{key == "allow", parse_side(value, game), static_cast<int>(count_in(take()))}]);
  }
  for (const auto& [kind, moves] : lists) {
    const auto [allows, side, until_depth] = kind;
    katago::add_restriction(side, allows, moves, until_depth, game.traits().grid.cells() + 1,
                            request.bans);
  }
  return request;
}

}  // namespace ludus::cli::gtp
