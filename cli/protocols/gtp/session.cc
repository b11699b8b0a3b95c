#include "cli/protocols/gtp/session.h"

#include <algorithm>
#include <ranges>

#include "core/arena/openings.h"
#include "core/model/model.h"
#include "core/players/player_spec.h"
#include "core/records/reader.h"
#include "core/records/sgf_decoder.h"
#include "core/records/sources.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "games/go/katago_rules.h"
#include "games/go/position.h"
#include "games/go/setup.h"
#include "games/go/sgf_game.h"

namespace ludus::cli::gtp {

namespace {

// The free cell that is furthest from every stone, and from the edge as far as the third line.
int emptiest_cell(const Grid& grid, const std::vector<int>& stones) {
  const auto room_at = [&](int cell) {
    const int row = cell / grid.columns;
    const int column = cell % grid.columns;
    const int line = std::min({row, column, grid.rows - 1 - row, grid.columns - 1 - column});
    int room = line < 2 ? 1 + line : INT32_MAX;
    for (const int stone : stones) {
      const int down = stone / grid.columns - row;
      const int across = stone % grid.columns - column;
      room = std::min(room, 2 * (down * down + across * across));
    }
    return room;
  };
  return std::ranges::max(std::views::iota(0, grid.cells()), {}, room_at);
}

go::GameHistory history_of(const FoundGame& found, int moves) {
  if (!found.record.game().starts_with("go") ||
      (found.skip && found.skip->reason != reason::kNoMoves))
    throw InputError("it is no game of Go");
  go::GameHistory history{found.record.game(), found.komi, {{found.record.start()}}};
  for (int ply = 0; ply < std::min(moves, found.record.moves_size()); ++ply)
    history.lines.emplace_back(history.lines.back()).moves.push_back(move_at(found.record, ply));
  return history;
}

go::GameHistory read_history(const Path& file, int moves, const Catalog& catalog) {
  std::optional<go::GameHistory> history;
  if (file == "-") throw InputError("commands come from there");
  for_each_file(file, [&](Input& input) {
    if (history) return;
    Input head = Input::of_text("", input.ahead(Input::kFurthestAhead));
    if (sgf::Decoder decoder(input); sgf::find_game(head) && sgf::find_game(decoder.text())) {
      FoundGame found;
      const std::vector<sgf::Property> properties = sgf::read_main_line(decoder.text(), found);
      if (found.skip) throw InputError("{}", found.skip->detail);
      history = go::follow(properties, moves);
      return;
    }
    read_games(input, catalog, [&](FoundGame& found) {
      if (!history) history = history_of(found, moves);
    });
  });
  if (!history) throw InputError("it holds no game");
  return *history;
}

}  // namespace

Session::Session(const Catalog& catalog, const Game& game, EngineOptions options)
    : catalog_(catalog),
      game_(&game),
      options_(std::move(options)),
      komi_(options_.komi.value_or(go::katago_komi(rules_))) {
  switch_to(game);
  line_.start = with_settings("");
}

void Session::switch_to(const Game& game) {
  if (player_ && &game == game_) return;
  player_ = parse_player(options_.player_for(game), game, options_.hints())(fresh_seed());
  game_ = &game;
  player_->new_game();
}

const NetPlayer* Session::network() const { return dynamic_cast<const NetPlayer*>(player_.get()); }

void Session::set_parameters(const katago::Parameters& parameters) {
  if (std::exchange(options_.parameters, parameters).threads() != parameters.threads())
    player_ = parse_player(options_.player_for(*game_), *game_, options_.hints())(fresh_seed());
}

std::unique_ptr<State> Session::state() const { return state_after(line_, *game_); }

Line Session::line_for(Side side) const {
  const auto now = state();
  if (now->to_move() == side) return line_;
  Line line = line_;
  if (is_go() && line.moves.empty()) {
    // Stones that are put down one by one are a set-up, not a game with passes.
    line.start =
        replace_all(line.start, "turn=white", "") + (side == Side::kSecond ? " turn=white" : "");
  } else {
    line.moves.push_back(now->parse_move("pass"));
  }
  return line;
}

void Session::resize(int size) {
  try {
    if (size != game_->traits().grid.rows) {
      if (!is_go()) throw InputError("only Go has sizes");
      switch_to(catalog_.game("go" + std::to_string(size)));
    }
  } catch (const InputError&) {
    throw InputError("unacceptable size");
  }
  line_ = {};
  clear();
}

std::string Session::with_settings(const std::string& start) const {
  if (!is_go()) return start;
  const int size = game_->traits().grid.rows;
  go::Setup setup = go::Setup::parse(start, size);
  setup.komi = go::playable_komi(komi(), size);
  setup.rules = rules_;
  // A half point stands for a button, and a position that was loaded may have one.
  if (setup.bonus && !rules_.button) setup.bonus = std::trunc(*setup.bonus);
  return setup.notation();
}

void Session::set_rules(const go::Rules& rules) {
  rules_ = rules;
  line_.start = with_settings(line_.start);
}

void Session::clear() {
  line_ = {with_settings("")};
  earlier_.clear();
  player_->new_game();
}

void Session::play(Side side, std::string_view move) {
  try {
    Line line = line_for(side);
    const auto now = state_after(line, *game_);
    line.moves.push_back(is_go() ? go::Position::of(*now).parse_any_move(move)
                                 : now->parse_move(move));
    if (std::ssize(line.moves) > kLongestGame) throw InputError("the game is too long");
    earlier_.push_back(std::exchange(line_, std::move(line)));
  } catch (const InputError&) {
    throw InputError("illegal move");
  }
}

void Session::undo() {
  if (earlier_.empty()) throw InputError("cannot undo");
  line_ = {with_settings(earlier_.back().start), earlier_.back().moves};
  earlier_.pop_back();
}

void Session::set_komi(double komi) {
  if (!is_go()) return;
  komi_ = komi;
  line_.start = with_settings(line_.start);
}

void Session::set_up(const std::string& stones) {
  line_ = {with_settings(stones)};
  earlier_.clear();
}

std::string Session::place_handicap(const std::string& stones) {
  if (!line_.moves.empty() || contains(line_.start, "black=") || contains(line_.start, "white="))
    throw InputError("board not empty");
  line_.start = with_settings(stones + " turn=white");
  const std::string_view points =
      split(std::string_view(line_.start).substr(line_.start.find("black=") + 6))[0];
  return replace_all(points, ",", " ");
}

// The first stones go on the fixed handicap points, and the rest on the emptiest points.
std::string Session::choose_handicap(int stones) {
  const Grid& grid = game_->traits().grid;
  if (stones < 2 || stones >= grid.cells()) throw InputError("invalid number of stones");
  const int fixed = std::min(stones, go::most_fixed_handicap(grid.rows));
  const auto start = game_->start(fmt::format("handicap={}", fixed));
  std::vector<int> cells;
  for (int cell = 0; cell < grid.cells(); ++cell) {
    if (start->piece_at(cell)) cells.push_back(cell);
  }
  while (std::ssize(cells) < stones) cells.push_back(emptiest_cell(grid, cells));
  std::string text = "black=";
  for (const int cell : cells) text += start->name_of(static_cast<Move>(cell)) + ',';
  return place_handicap(text);
}

void Session::load(const Path& file, int moves) {
  try {
    go::GameHistory history = read_history(file, moves, catalog_);
    switch_to(catalog_.game(history.game));
    earlier_ = std::move(history.lines);
    const go::Setup setup = go::Setup::parse(earlier_[0].start, game_->traits().grid.rows);
    komi_ = history.komi.value_or(setup.komi);
    if (setup.rules != go::Rules()) rules_ = setup.rules;
    if (!history.unknown_rules.empty())
      log::warn("the rules {} are not known, so {} stay", quote(history.unknown_rules),
                rules_.notation());
  } catch (const InputError& error) {
    log::warn("loadsgf {}: {}", quote(file.string()), error.what());
    throw InputError("cannot load file");
  }
  line_ = {with_settings(earlier_.back().start), earlier_.back().moves};
  earlier_.pop_back();
}

std::string Session::sgf() const {
  return writer_for(*game_, catalog_).write(start_record(*game_, line_.start, line_.moves), *game_);
}

}  // namespace ludus::cli::gtp
