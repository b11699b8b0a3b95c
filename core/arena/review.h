#pragma once

#include "core/players/player.h"
#include "core/records/annotation.h"

namespace ludus {

// Goes through a game, and judges each move by what it cost. Its calls throw Forfeit.
class Reviewer {
 public:
  using Search = std::function<Analysis(const State&, const Line&)>;
  struct Finding {
    MoveNote note;
    Judgement before;
    Move best;
  };

  // It starts after `line`. `closer`, if given, looks again at each move that seems to be bad.
  Reviewer(const Game& game, Line line, Search glance, Search closer = {});

  const State& state() const { return *state_; }
  // The move must be legal. The review goes on after it.
  Finding judge(Move move);

 private:
  struct Judged {
    Judgement judgement;
    MoveList best_line{};
  };

  static Judged look(const Search& search, const State& state, const Line& line);
  Judged look_after(const Search& search, Move move) const;
  Finding look_again(Move move) const;
  // `standard` is what the mover could have had.
  Finding compare(Move move, const Judged& before, const Judgement& standard,
                  const Judgement& after) const;

  const Game& game_;
  Line line_;
  Search glance_;
  Search closer_;
  std::unique_ptr<State> state_;
  Judged now_;
};

// From 0 to 1. It halves with every 16 points of the chance to win that the move cost.
double accuracy_of(const MoveNote& note);

// What the player thinks of each move of a legal record. Empty if it is cancelled. Throws Forfeit.
std::vector<MoveNote> review(const Record& record, const Game& game, Player& player,
                             const Cancelled& cancelled);

}  // namespace ludus
