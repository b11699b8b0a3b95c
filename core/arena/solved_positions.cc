#include "core/arena/solved_positions.h"

#include <algorithm>

#include "core/arena/openings.h"
#include "core/players/player_spec.h"

namespace ludus {

SolvedPositions::SolvedPositions(const Game& game, int count)
    : game_(game),
      count_(count),
      solvers_(count > 0 ? parse_player("solver,visits=1000000", game) : nullptr) {}

void SolvedPositions::add_one(Player& solver, const Cancelled& cancelled) {
  Rng rng(tried_);
  const int cells = game_.traits().grid.cells();
  TestPosition test_position{"", game_.start("")};
  const int length = cells / 3 + static_cast<int>(rng.below(cells / 2));
  const bool long_enough =
      std::ssize(play_random_moves(*test_position.state, length, rng)) == length;
  const Analysis answer = long_enough ? solver.think({test_position.state.get()},
                                                     {.cancelled = cancelled, .lines = INT32_MAX})
                                      : Analysis();
  if (cancelled()) return;
  ++tried_;
  // A win in one move is too easy to tell models apart.
  if (!answer.exact || answer.candidates.back().value == answer.value) return;
  const auto next = test_position.state->clone();
  next->play(answer.move());
  if (next->outcome()) return;
  for (const Analysis::Candidate& candidate : answer.candidates) {
    if (candidate.value == answer.value) test_position.correct_moves.push_back(candidate.move);
  }
  puzzles_.push_back(std::move(test_position));
}

std::optional<double> SolvedPositions::share_kept(Player& player, const Cancelled& cancelled) {
  if (count_ == 0) return std::nullopt;
  for (const auto solver = solvers_(0); puzzles_.size() < count_ && !cancelled();)
    add_one(*solver, cancelled);
  std::vector<MoveRequest> questions;
  questions.reserve(count_);
  for (const TestPosition& test_position : puzzles_)
    questions.push_back({test_position.state.get()});
  const std::vector<Analysis> answers = player.decide(questions, cancelled);
  if (cancelled()) return std::nullopt;
  double kept = 0;
  for (std::size_t i = 0; i < count_; ++i)
    kept += std::ranges::count(puzzles_[i].correct_moves, answers[i].move());
  return kept / count_;
}

}  // namespace ludus
