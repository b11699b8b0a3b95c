#pragma once

#include <memory>
#include <mutex>

#include "core/game/encoding.h"
#include "core/search/mcts/evaluator.h"
#include "core/util/huge_array.h"

namespace ludus {

// Answers by key. A new one replaces whatever was in its slot. Thread-safe.
class AnswerTable {
 public:
  AnswerTable(std::size_t bytes, int most_moves);

  // `order` says which of the query's moves comes first in the table, which second, and so on.
  bool find(std::uint64_t key, std::span<const int> order, Query& query);
  void store(std::uint64_t key, std::span<const int> order, const Query& query);

 private:
  struct alignas(64) Lock {
    std::mutex mutex;
  };

  std::size_t stride_;
  HugeArray<std::uint64_t> keys_;
  HugeArray<float> answers_;  // For each key the value, then the logits.
  std::array<Lock, 32> locks_;
};

// Remembers another evaluator's answers.
class Cache final : public Evaluator {
 public:
  // With symmetries shared, an answer depends on which image of the position came first.
  Cache(std::unique_ptr<Evaluator> inner, const Encoding& encoding,
        std::shared_ptr<AnswerTable> table, bool shares_symmetries = false)
      : inner_(std::move(inner)),
        encoding_(encoding),
        table_(std::move(table)),
        shares_symmetries_(shares_symmetries) {}

  bool submit(const State& state, Query& query) override;
  void flush() override;
  Effort take_effort() override;

 private:
  struct Miss {
    std::uint64_t key;
    const Query* query;
  };

  std::uint64_t identify(const State& state, const MoveList& moves, std::span<int> order);

  std::unique_ptr<Evaluator> inner_;
  const Encoding& encoding_;
  std::shared_ptr<AnswerTable> table_;
  bool shares_symmetries_;
  std::vector<Miss> misses_;
  std::vector<int> orders_;  // Of the misses, end to end.
  std::vector<int> names_;
  std::uint64_t hits_ = 0;
};

}  // namespace ludus
