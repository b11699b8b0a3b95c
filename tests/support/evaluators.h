#pragma once

#include "core/search/evaluator.h"

namespace ludus::test {

// Holds every position to be level, and is sure of the move that is listed last.
class FondOfTheLastMove final : public Evaluator {
 public:
  static constexpr float kLogit = 50;

  bool submit(const State& /*state*/, Query& query) override {
    query.logits.assign(query.moves.size(), 0);
    query.logits.back() = kLogit;
    query.value = 0;
    return true;
  }
  void flush() override {}
};

}  // namespace ludus::test
