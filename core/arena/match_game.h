#pragma once

#include "core/arena/match.h"

namespace ludus {

// One game of a match, with its clocks. Players are 0 for A and 1 for B.
class MatchGame {
 public:
  MatchGame(const Game& game, const Line& opening, Side side_of_a, const Match::Options& options);

  const State& state() const { return *state_; }
  const Line& line() const { return line_; }
  bool over() const;
  int mover() const { return state_->to_move() == side_of_a_ ? 0 : 1; }
  MoveRequest question() const;

  // Plays the move that the player chose, unless it came too late, or a person would pass or resign
  // instead.
  void follow(const Player& player, Analysis analysis, Seconds thinking);
  void mover_loses(v1::Ending ending, const std::string& cause);
  bool awaits_agreement() const;
  void count_without(const std::vector<int>& dead);

  // Call it once, when the game is over.
  Record finish();

 private:
  void end(const Outcome& outcome, v1::Ending ending, const std::string& remark);
  void comment(const std::string& text);

  const Game* game_;
  const Match::Options* options_;
  std::unique_ptr<State> state_;
  Line line_;
  Record record_;
  Side side_of_a_;
  std::array<std::optional<GameClock>, 2> clocks_;
};

}  // namespace ludus
