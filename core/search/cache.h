#pragma once

#include <memory>

#include "core/game/encoding.h"
#include "core/search/evaluator.h"

namespace ludus {

// Remembers another evaluator's answers. A new one replaces whatever was in its slot.
class Cache final : public Evaluator {
 public:
  Cache(std::unique_ptr<Evaluator> inner, const Encoding& encoding, std::size_t entries)
      : inner_(std::move(inner)), encoding_(encoding), entries_(entries) {}

  bool submit(const State& state, Query& query) override;
  void flush() override;

 private:
  struct Entry {
    std::uint64_t key = 0;
    float value = 0;
    std::vector<float> logits;
  };

  std::unique_ptr<Evaluator> inner_;
  const Encoding& encoding_;
  std::vector<Entry> entries_;
  std::vector<std::pair<std::uint64_t, const Query*>> misses_;
};

}  // namespace ludus
