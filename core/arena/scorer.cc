#include "core/arena/scorer.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/players/player_spec.h"
#include "core/util/threads.h"

namespace ludus {
namespace {

constexpr std::size_t kPositionsPerThread = 64;

}  // namespace

Scorer::Scorer(const Game& game, const PlayerFactory& factory, int threads) : game_(game) {
  for (int i = 0; i < threads; ++i) players_.push_back(factory(i));
}

void Scorer::add(TestPosition test_position) { ask({std::move(test_position)}); }

void Scorer::add(const Record& record) {
  const auto state = replay(game_, record, static_cast<int>(record.opening_moves()));
  for (int ply = static_cast<int>(record.opening_moves()); ply < record.moves_size(); ++ply) {
    ask({{"", state->clone(), {move_at(record, ply)}},
         true,
         value_for(record.result(), state->to_move())});
    state->play(move_at(record, ply));
  }
}

void Scorer::ask(Task task) {
  waiting_.push_back(std::move(task));
  if (waiting_.size() == kPositionsPerThread * players_.size()) finish();
}

void Scorer::finish() {
  std::vector<MoveRequest> questions;
  questions.reserve(waiting_.size());
  for (const Task& task : waiting_) questions.push_back({task.test_position.state.get()});
  std::vector<Analysis> answers(questions.size());
  const std::size_t helping = players_[0]->batches() ? kPositionsPerThread : 1;
  std::atomic<std::size_t> next = 0;
  in_parallel(static_cast<int>(players_.size()), [&](int thread) {
    for (std::size_t first = 0; (first = next.fetch_add(helping)) < questions.size();) {
      std::ranges::move(
          players_[thread]->decide(
              std::span(questions).subspan(first, std::min(helping, questions.size() - first)), {}),
          answers.begin() + first);
    }
  });
  for (std::size_t i = 0; i < waiting_.size(); ++i) mark(waiting_[i], answers[i]);
  waiting_.clear();
}

// Where a suite gives only a score, the game's solver judges the move.
bool Scorer::is_correct(const TestPosition& test_position, const Analysis& answer) {
  if (!test_position.correct_moves.empty())
    return std::ranges::count(test_position.correct_moves, answer.move()) > 0;
  if (answer.exact) return answer.score() == test_position.score;
  if (*test_position.score < 0) return true;
  const auto next = test_position.state->clone();
  next->play(answer.move());
  const Side side = test_position.state->to_move();
  if (!referee_) referee_ = parse_player("solver", game_)(0);
  const float value = next->outcome() ? next->outcome()->value_for(side)
                                      : referee_->decide_one(*next).value * sign_of(side) *
                                            sign_of(next->to_move());
  return value == std::clamp<float>(*test_position.score, -1, 1);
}

void Scorer::mark(const Task& task, const Analysis& answer) {
  const MoveList& correct = task.test_position.correct_moves;
  if (!task.from_record) {
    SetScore& score = sets_[task.test_position.set];
    ++score.positions;
    score.correct += is_correct(task.test_position, answer);
    score.exact += answer.exact && answer.score() == task.test_position.score;
    return;
  }
  const auto played = std::ranges::find(answer.candidates, correct[0], &Analysis::Candidate::move);
  const bool considered = played != answer.candidates.end();
  meter_.add({considered ? static_cast<int>(played - answer.candidates.begin()) : INT32_MAX,
              -std::log((considered ? played->prior : 0) + 1e-9), answer.value, task.result});
}

}  // namespace ludus
