#pragma once

#include <span>
#include <vector>

#include "core/game/state.h"

// A classical evaluation is a sum of counts, each times a weight that slides from the opening's to
// the ending's. A game writes the counting once, and gives it either of the two sinks here.
namespace ludus::alphabeta {

struct Weight {
  int opening;
  int ending;
};

// The phase at the start of a game. It falls to 0.
constexpr int kOpening = 64;

class WeightedSum {
 public:
  explicit WeightedSum(std::span<const Weight> weights) : weights_(weights) {}

  void add(int term, int count) {
    sum_.opening += count * weights_[term].opening;
    sum_.ending += count * weights_[term].ending;
  }
  int total(int phase) const {
    return (sum_.opening * phase + sum_.ending * (kOpening - phase)) / kOpening;
  }

 private:
  std::span<const Weight> weights_;
  Weight sum_{};
};

struct Counted {
  struct Term {
    std::int16_t index;
    std::int16_t count;
  };

  void add(int term, int count) {
    if (count != 0)
      terms.push_back({static_cast<std::int16_t>(term), static_cast<std::int16_t>(count)});
  }

  std::vector<Term> terms;
  int phase = 0;
};

// An evaluation, as the tuner sees it.
struct Tunable {
  std::vector<Weight> start;  // Weights from first principles, which the tuner pulls towards.
  // Nothing for a position whose tactics would mislead.
  std::optional<Counted> (*count)(const State& state);
};

}  // namespace ludus::alphabeta
