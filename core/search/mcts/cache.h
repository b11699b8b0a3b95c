#pragma once

#include <memory>
#include <mutex>

#include "core/game/encoding.h"
#include "core/search/mcts/leaf_evaluator.h"
#include "core/util/huge_array.h"

namespace ludus {

// A hash table of evaluations. A new entry replaces whatever was in its slot. Thread-safe.
class EvaluationCache {
 public:
  EvaluationCache(std::size_t bytes, int most_moves);

  // `order` says which of the query's moves comes first in the table, which second, and so on.
  bool find(std::uint64_t key, std::span<const int> order, Evaluation& query);
  void store(std::uint64_t key, std::span<const int> order, const Evaluation& query);

 private:
  struct alignas(64) Lock {
    std::mutex mutex;
  };

  std::size_t stride_;
  HugeArray<std::uint64_t> keys_;
  // For each key the value, the draw or -1, the lead or infinity, and then the logits.
  HugeArray<float> answers_;
  std::array<Lock, 32> locks_;
};

// Remembers another evaluator's answers.
class CachingEvaluator final : public LeafEvaluator {
 public:
  // With symmetries shared, an answer depends on which image of the position came first.
  CachingEvaluator(std::unique_ptr<LeafEvaluator> inner, const Encoding& encoding,
                   std::shared_ptr<EvaluationCache> table, bool shares_symmetries = false)
      : inner_(std::move(inner)),
        encoding_(encoding),
        table_(std::move(table)),
        shares_symmetries_(shares_symmetries) {}

  bool submit(const State& state, Evaluation& query) override;
  void flush() override;
  EvaluationStats take_stats() override;

 private:
  struct Miss {
    std::uint64_t key;
    const Evaluation* query;
  };

  std::uint64_t identify(const State& state, const MoveList& moves, std::span<int> order);

  std::unique_ptr<LeafEvaluator> inner_;
  const Encoding& encoding_;
  std::shared_ptr<EvaluationCache> table_;
  bool shares_symmetries_;
  std::vector<Miss> misses_;
  std::vector<int> orders_;  // Of the misses, end to end.
  std::vector<int> names_;
  std::uint64_t hits_ = 0;
};

}  // namespace ludus
