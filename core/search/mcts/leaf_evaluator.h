#pragma once

#include <memory>
#include <vector>

#include "core/game/state.h"
#include "core/util/clock.h"

namespace ludus {

// The moves of a position to evaluate, and then the evaluation.
struct Evaluation {
  MoveList moves;
  std::vector<float> logits;    // One for each move.
  float value = 0;              // The side to move's probability of a win, minus that of a loss.
  std::optional<float> draw{};  // The probability of a draw, if the evaluator predicts that.
  std::optional<float> lead{};  // The side to move's final lead in points, likewise.
  // No cache keeps the owners, so they are only given on request. They are as in Analysis.
  bool wants_owners = false;
  std::vector<float> owners{};
};

struct EvaluationStats {
  std::uint64_t cache_hits = 0;
  std::uint64_t evaluations = 0;
  std::uint64_t batches = 0;
  Seconds encoding{0};
  Seconds network{0};

  EvaluationStats& operator+=(const EvaluationStats& more) {
    cache_hits += more.cache_hits;
    evaluations += more.evaluations;
    batches += more.batches;
    encoding += more.encoding;
    network += more.network;
    return *this;
  }
};

// Evaluates a search's leaves in batches. Use it from one thread at a time.
class LeafEvaluator {
 public:
  virtual ~LeafEvaluator() = default;

  // Returns true if it has answered already. Otherwise `query` must stay where it is until
  // `collect` has answered it. The state is not kept.
  virtual bool submit(const State& state, Evaluation& query) = 0;
  // Sends what has been submitted on its way to a device, and does not wait.
  virtual void start() {}
  // Returns once every query has its answer.
  virtual void collect() = 0;

  // Since the last call.
  virtual EvaluationStats take_stats() { return {}; }
};

using LeafEvaluators = std::vector<std::unique_ptr<LeafEvaluator>>;

}  // namespace ludus
