#include <iostream>

#include "cli/arguments/position.h"
#include "cli/arguments/shipped_player.h"
#include "core/model/model.h"
#include "core/players/player_spec.h"
#include "core/util/random.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

// A person against a player.
class Session {
 public:
  Session(const Game& game, std::unique_ptr<State> start, Side person, Player& opponent)
      : game_(game), state_(std::move(start)), person_(person), opponent_(opponent) {}

  void play() {
    fmt::print("You play {}. Type a move, or: moves, hint, undo, quit.\n", game_.name_of(person_));
    while (!state_->outcome()) {
      if (state_->to_move() != person_) {
        const Move move = opponent_.decide_one(*state_).move();
        fmt::print("{} plays {}\n", game_.name_of(other(person_)), state_->name_of(move));
        state_->play(move);
      } else if (!take_turn()) {
        return;
      }
    }
    const Outcome outcome = *state_->outcome();
    fmt::print(
        "\n{}\n{}{} ({})\n", draw_board(game_, *state_),
        outcome.winner ? fmt::format("{} wins", game_.name_of(*outcome.winner)) : "A draw",
        outcome.winner && outcome.margin ? fmt::format(" by {}", std::abs(*outcome.margin)) : "",
        outcome.reason);
  }

 private:
  // Returns false if the person leaves.
  bool take_turn() {
    fmt::print("\n{}", draw_board(game_, *state_));
    for (std::string line;;) {
      fmt::print("{}> ", game_.name_of(person_));
      std::fflush(stdout);
      if (!std::getline(std::cin, line) || trim(line) == "quit") return false;
      try {
        if (obey(trim(line))) return true;
      } catch (const InputError& error) {
        fmt::print("{}: {}\n", quote(trim(line)), error.what());
      }
    }
  }

  // Returns whether the position has changed.
  bool obey(std::string_view word) {
    if (word == "hint") {
      fmt::print("{}\n", state_->name_of(opponent_.decide_one(*state_).move()));
    } else if (word == "moves") {
      list_moves();
    } else if (word == "undo") {
      if (earlier_.empty()) throw InputError("you have not moved yet");
      state_ = std::move(earlier_.back());
      earlier_.pop_back();
      return true;
    } else if (!word.empty()) {
      const Move move = state_->parse_move(word);
      earlier_.push_back(state_->clone());
      state_->play(move);
      return true;
    }
    return false;
  }

  void list_moves() const {
    MoveList moves;
    state_->legal_moves(moves);
    for (const Move move : moves) fmt::print("{} ", state_->name_of(move));
    fmt::print("\n");
  }

  const Game& game_;
  std::unique_ptr<State> state_;
  Side person_;
  Player& opponent_;
  std::vector<std::unique_ptr<State>> earlier_;
};

class PlayCommand final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    position_.declare(arguments);
    arguments.optional("--player", player_,
                       "Your opponent; otherwise the best model in runs/GAME, the strongest that "
                       "ships, or medium");
    arguments.optional("--side", side_,
                       "The side that you play, such as white; otherwise the one to move");
  }

  void run() override {
    const Game& game = position_.game(catalog());
    std::unique_ptr<State> start = position_.state(catalog());
    const Side person = side_.empty() ? start->to_move() : named_side(game);
    if (player_.empty()) choose_opponent(game);
    const std::unique_ptr<Player> opponent = parse_player(player_, game)(fresh_seed());
    Session(game, std::move(start), person, *opponent).play();
  }

 private:
  Side named_side(const Game& game) const {
    for (const Side side : {Side::kFirst, Side::kSecond}) {
      if (lower(side_) == game.name_of(side)) return side;
    }
    throw InputError("--side must be {} or {}", game.name_of(Side::kFirst),
                     game.name_of(Side::kSecond));
  }

  void choose_opponent(const Game& game) {
    const Path run = Path("runs") / game.name();
    player_ = strongest_shipped_player(game).value_or("medium");
    if (exists(run / kBestModelFile)) player_ = "net:" + run.string();
    fmt::print("Your opponent is {}.\n", player_);
  }

  PositionArguments position_;
  std::string player_;
  std::string side_;
};

}  // namespace

CommandPtr play_command(const Catalog& catalog) { return std::make_unique<PlayCommand>(catalog); }

}  // namespace ludus::cli
