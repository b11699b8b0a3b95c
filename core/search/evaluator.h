#pragma once

#include <vector>

#include "core/game/state.h"

namespace ludus {

// A question about a position, and room for the answer.
struct Query {
  MoveList moves;
  std::vector<float> logits;  // One for each move.
  float value = 0;            // For the side to move.
};

// Judges positions in batches. Use it from one thread at a time.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  // Returns true if it has answered already. Otherwise `query` must stay where it is until the
  // next flush answers it. The state is not kept.
  virtual bool submit(const State& state, Query& query) = 0;
  virtual void flush() = 0;
};

// Turns logits into probabilities.
void softmax(std::vector<float>& values);

}  // namespace ludus
