#pragma once

#include <array>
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

// Both numbers of a weight in one, so that they are multiplied and added together.
using PackedWeight = std::int64_t;
constexpr PackedWeight kEndingUnit = PackedWeight{1} << 32;

template <std::size_t Terms>
constexpr std::array<PackedWeight, Terms> pack(std::span<const Weight> weights) {
  std::array<PackedWeight, Terms> packed{};
  for (std::size_t i = 0; i < Terms; ++i)
    packed[i] = weights[i].opening + weights[i].ending * kEndingUnit;
  return packed;
}

struct WeightedSum {
  std::span<const PackedWeight> weights;
  PackedWeight sum = 0;

  void add(int term, int count) { sum += count * weights[term]; }
  int total(int phase) const {
    const auto opening = static_cast<std::int32_t>(sum);
    const auto ending = static_cast<int>((sum - opening) / kEndingUnit);
    return (opening * phase + ending * (kOpening - phase)) / kOpening;
  }
};

struct Counted {
  struct Term {
    std::uint16_t index : 15;
    bool opponents : 1;
    std::int16_t count;

    int for_mover() const { return opponents ? -count : count; }
  };

  void add(int term, int count, bool opponents = false) {
    if (count != 0)
      terms.push_back(
          {static_cast<std::uint16_t>(term), opponents, static_cast<std::int16_t>(count)});
  }

  std::vector<Term> terms;
  int phase = 0;
};

// An evaluation, as the tuner sees it.
struct Tunable {
  std::vector<Weight> start;  // Weights from first principles, which the tuner pulls towards.
  // Nothing for a position whose tactics would mislead.
  std::optional<Counted> (*count)(const State& state);
  bool has_units = false;  // See interactions.h.
};

// An optional interface of a Game whose classical evaluation can be fitted.
class HasEvaluation {
 public:
  virtual ~HasEvaluation() = default;
  virtual const Tunable& evaluation() const = 0;
};

}  // namespace ludus::alphabeta
