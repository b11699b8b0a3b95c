#pragma once

#include "core/game/game.h"

namespace ludus {

// Another engine's network, which values a position fast enough to label each training example
// anew. Thread-safe.
class ValueLabeler {
 public:
  virtual ~ValueLabeler() = default;
  // False for a position that only a search can judge.
  virtual bool can_judge(const State& state) const = 0;
  // From -1 to 1, for the side to move, in a position that it can judge.
  virtual float value(const State& state) const = 0;
};
using SharedLabeler = std::shared_ptr<const ValueLabeler>;

// An optional interface of a Game that can read such a network.
class HasValueLabelers {
 public:
  virtual ~HasValueLabelers() = default;
  // Throws InputError.
  virtual std::unique_ptr<ValueLabeler> read_value_labeler(std::string_view bytes) const = 0;
};

}  // namespace ludus
