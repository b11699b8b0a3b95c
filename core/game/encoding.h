#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "core/game/shape.h"
#include "core/game/state.h"

namespace ludus {

// What a network must take and give in order to use an encoding.
struct Layout {
  struct Input {
    std::string name;
    Shape shape;
  };
  struct PolicyHead {
    std::string name;
    int size;
  };

  std::vector<Input> inputs;
  // A whole-move policy has `policy_planes` logits for each cell, then `policy_extras` more.
  int policy_planes = 0;
  int policy_extras = 0;
  // A factored policy has a head for each part of a move instead. A head of one logit is yes or no.
  std::vector<PolicyHead> policy_heads{};
  int symmetries = 1;
  bool heads_follow_cells = false;  // A head with a logit for each cell has them in their order.
  // Both are 0 unless it is a SparseEncoding's.
  int sparse_features = 0;
  int buckets = 0;

  // Without one, a network only gives values, and alpha-beta plays with it.
  bool has_policy() const { return policy_planes > 0 || !policy_heads.empty(); }
  int input_size() const;
  // The length of all policy heads, laid end to end.
  int policy_size() const;
};

// A move's logit is the sum of the policy entries in its slots.
constexpr int kNoSlot = -1;
constexpr int kSlotsPerMove = 3;
using MoveSlots = std::array<int, kSlotsPerMove>;

constexpr MoveSlots single_slot(int slot) { return {slot, kNoSlot, kNoSlot}; }

inline float logit_of(const MoveSlots& slots, std::span<const float> policy) {
  float logit = 0;
  for (const int slot : slots) logit += slot == kNoSlot ? 0 : policy[slot];
  return logit;
}

// How a game looks to a network. Models name their encoding, so what a name means never changes.
// Thread-safe.
class Encoding {
 public:
  Encoding(std::string name, Layout layout) : name_(std::move(name)), layout_(std::move(layout)) {}
  virtual ~Encoding() = default;

  const std::string& name() const { return name_; }
  const Layout& layout() const { return layout_; }

  // Writes the inputs end to end, from the view of the side to move. `out` arrives zeroed. A
  // board's numbers are from 0 to 1, which int8 relies on.
  virtual void encode(const State& state, Symmetry symmetry, std::span<float> out) const = 0;
  virtual MoveSlots slots(const State& state, Move move, Symmetry symmetry) const = 0;
  // An encoding whose `slots` is cheap overrides this, to save a virtual call for each move.
  virtual void slots_of_all(const State& state, std::span<const Move> moves, Symmetry symmetry,
                            MoveSlots* out) const {
    for (const Move move : moves) *out++ = slots(state, move, symmetry);
  }

  // Whether a position with this best move can be judged without a search. Others are not learned.
  virtual bool is_quiet(const State& /*state*/, Move /*best*/) const { return true; }

  // Equal only for states that encode alike. An encoding that shows history must add it.
  virtual std::uint64_t key(const State& state) const { return state.hash(); }

  // A key that is the same for all of a position's symmetric images, and the symmetry that takes
  // each of them to the same one. For whole-move policies, where it is cheap to find.
  struct Canonical {
    std::uint64_t key;
    Symmetry symmetry;
  };
  virtual std::optional<Canonical> canonical(const State& /*state*/) const { return std::nullopt; }

 private:
  std::string name_;
  Layout layout_;
};

// The positions' inputs end to end, without any symmetry applied.
std::vector<float> encode_all(const Encoding& encoding,
                              std::span<const std::unique_ptr<State>> states);

}  // namespace ludus
