#pragma once

#include <array>
#include <cstdint>

#include "core/game/encoding.h"

namespace ludus {

// The few inputs that are 1 in a position, as planes of 64 bits. A move changes just those bits in
// which the planes before and after it differ.
struct SparseFeatures {
  static constexpr int kMostPlanes = 12;

  // They do not depend on who is to move. Bit b of plane p is the feature 64 p + b.
  std::array<std::uint64_t, kMostPlanes> planes{};
  // Each side sees a feature's number XOR its view. That can swap neighbouring planes, which belong
  // to the two sides, and mirror the board.
  std::array<std::uint16_t, 2> views{};
  Side mover = Side::kFirst;
  int bucket = 0;  // Which of the network's outputs judges this stage of the game.
};

// The inputs of an NNUE, which has no policy. The first has a row for the side to move and one for
// its opponent, each of which lists the features that it sees, counted from 1. The second is the
// bucket. A third may be a baseline: an evaluation that the network only has to correct.
class SparseEncoding : public Encoding {
 public:
  struct Sizes {
    int planes;
    int most_features;  // In any one position.
    int buckets;
    int symmetries = 1;
    bool has_baseline = false;
  };

  SparseEncoding(std::string name, Sizes sizes);

  virtual SparseFeatures features(const State& state, Symmetry symmetry) const = 0;
  // The classical evaluation for the side to move, as a value before tanh. Alpha-beta gives the
  // network the same number.
  virtual float baseline(const State& /*state*/) const { return 0; }
  void encode(const State& state, Symmetry symmetry, std::span<float> out) const final;
  MoveSlots slots(const State& /*state*/, Move /*move*/, Symmetry /*symmetry*/) const final {
    return single_slot(kNoSlot);
  }
};

// For a SparseEncoding's layout.
inline bool has_baseline(const Layout& layout) { return layout.inputs.size() == 3; }

}  // namespace ludus
