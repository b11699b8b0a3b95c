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

// Finds the keys of queries, and the order of their moves in the cache. Use it from one thread.
class CacheKeys {
 public:
  // With symmetries shared, an answer depends on which image of the position came first.
  explicit CacheKeys(bool shares_symmetries) : shares_symmetries_(shares_symmetries) {}
  std::uint64_t identify(const Encoding& encoding, const State& state, const MoveList& moves,
                         std::span<int> order);

 private:
  bool shares_symmetries_;
  std::vector<MoveSlots> slots_;
};

}  // namespace ludus
