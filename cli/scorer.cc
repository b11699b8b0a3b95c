#include "cli/scorer.h"

#include <algorithm>
#include <cmath>

#include "core/util/threads.h"

namespace ludus::cli {
namespace {

constexpr std::size_t kPositionsPerThread = 64;

}  // namespace

Scorer::Scorer(const Game& game, const PlayerFactory& factory, int threads) : game_(game) {
  for (int i = 0; i < threads; ++i) players_.push_back(factory(i));
}

void Scorer::add(Puzzle puzzle) { ask({std::move(puzzle)}); }

void Scorer::add(const Record& record) {
  const auto state = replay(game_, record, static_cast<int>(record.opening_moves()));
  for (int ply = static_cast<int>(record.opening_moves()); ply < record.moves_size(); ++ply) {
    ask({{"", state->clone(), {move_at(record, ply)}},
         true,
         value_for(record.result(), state->to_move())});
    state->play(move_at(record, ply));
  }
}

void Scorer::ask(Question question) {
  waiting_.push_back(std::move(question));
  if (waiting_.size() == kPositionsPerThread * players_.size()) finish();
}

void Scorer::finish() {
  const std::size_t threads = players_.size();
  std::vector<std::vector<const State*>> states(threads);
  for (std::size_t i = 0; i < waiting_.size(); ++i)
    states[i % threads].push_back(waiting_[i].puzzle.state.get());
  std::vector<std::vector<Analysis>> answers(threads);
  in_parallel(static_cast<int>(threads),
              [&](int thread) { answers[thread] = players_[thread]->decide(states[thread], {}); });
  for (std::size_t i = 0; i < waiting_.size(); ++i)
    mark(waiting_[i], answers[i % threads][i / threads]);
  waiting_.clear();
}

void Scorer::mark(const Question& question, const Analysis& answer) {
  const MoveList& correct = question.puzzle.correct_moves;
  if (!question.from_record) {
    SetScore& score = sets_[question.puzzle.set];
    ++score.positions;
    score.correct += std::ranges::count(correct, answer.move()) > 0;
    return;
  }
  const auto played = std::ranges::find(answer.candidates, correct[0], &Analysis::Candidate::move);
  const bool considered = played != answer.candidates.end();
  meter_.add({considered ? static_cast<int>(played - answer.candidates.begin()) : INT32_MAX,
              -std::log((considered ? played->prior : 0) + 1e-9), answer.value, question.result});
}

}  // namespace ludus::cli
