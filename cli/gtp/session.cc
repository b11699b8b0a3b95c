#include "cli/gtp/session.h"

#include "core/net/model.h"
#include "core/players/openings.h"
#include "core/players/player_spec.h"
#include "core/records/reader.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/catalog.h"

namespace ludus::cli::gtp {

Session::Session(const Game& game, std::string player) : game_(&game), spec_(std::move(player)) {
  switch_to(game);
}

void Session::switch_to(const Game& game) {
  if (player_ && &game == game_) return;
  const std::string usual = model_ships(game.name()) ? "net:" + game.name() : "full";
  player_ = parse_player(spec_.empty() ? usual : spec_, game)(fresh_seed());
  game_ = &game;
  player_->new_game();
}

std::unique_ptr<State> Session::state() const { return state_after(line_, *game_); }

Line Session::line_for(Side side) const {
  const auto now = state();
  if (now->to_move() == side) return line_;
  Line line = line_;
  if (now->komi() && line.moves.empty()) {
    // Stones that are put down one by one are a set-up, not a game with passes.
    line.start =
        replace_all(line.start, "turn=white", "") + (side == Side::kSecond ? " turn=white" : "");
  } else {
    line.moves.push_back(now->parse_move("pass"));
  }
  return line;
}

Side Session::parse_side(std::string_view word) const {
  for (const Side side : {Side::kFirst, Side::kSecond}) {
    if (lower(word) == game_->name_of(side) || lower(word) == game_->name_of(side).substr(0, 1))
      return side;
  }
  throw InputError("invalid color");
}

void Session::resize(int size) {
  try {
    if (size != game_->traits().grid.rows) {
      if (!state()->komi()) throw InputError("only Go has sizes");
      switch_to(shipped_games().game("go" + std::to_string(size)));
    }
  } catch (const InputError&) {
    throw InputError("unacceptable size");
  }
  line_ = {};
  clear();
}

std::string Session::start_with_komi(const std::string& start, std::string_view komi) const {
  if (komi.empty()) return start;
  std::string text = fmt::format("komi={}", komi);
  for (const std::string_view field : split(start)) {
    if (!field.starts_with("komi=")) text.append(" ").append(field);
  }
  return game_->start(text)->notation();
}

void Session::clear() {
  line_ = {start_with_komi("", komi_)};
  earlier_.clear();
  player_->new_game();
}

void Session::play(Side side, std::string_view move) {
  try {
    Line line = line_for(side);
    line.moves.push_back(state_after(line, *game_)->parse_move(move));
    if (std::ssize(line.moves) > kLongestGame) throw InputError("the game is too long");
    earlier_.push_back(std::exchange(line_, std::move(line)));
  } catch (const InputError&) {
    throw InputError("illegal move");
  }
}

void Session::undo() {
  if (earlier_.empty()) throw InputError("cannot undo");
  line_ = {start_with_komi(earlier_.back().start, komi_), earlier_.back().moves};
  earlier_.pop_back();
}

void Session::set_komi(std::string_view komi) {
  if (!state()->komi()) return;
  line_.start = start_with_komi(line_.start, komi);
  komi_ = komi;
}

std::string Session::place_handicap(const std::string& stones) {
  if (!line_.moves.empty() || contains(line_.start, "black=")) throw InputError("board not empty");
  line_.start = start_with_komi(game_->start(stones + " turn=white")->notation(), komi_);
  const std::string_view points =
      split(std::string_view(line_.start).substr(line_.start.find("black=") + 6))[0];
  return replace_all(points, ",", " ");
}

void Session::load(const Path& file, int moves) {
  std::optional<FoundGame> first;
  if (file == "-") throw InputError("cannot load file");
  read_games(file, shipped_games(), [&](FoundGame& found) {
    if (!first) first = found;
  });
  if (!first || (first->skip && first->skip->reason != reason::kNoMoves))
    throw InputError("cannot load file");
  switch_to(shipped_games().game(first->record.game()));
  komi_.clear();
  earlier_.clear();
  line_ = {first->record.start()};
  for (int ply = 0; ply < std::min(moves, first->record.moves_size()); ++ply) {
    earlier_.push_back(line_);
    line_.moves.push_back(move_at(first->record, ply));
  }
}

}  // namespace ludus::cli::gtp
