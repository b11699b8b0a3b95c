#pragma once

#include <functional>
#include <memory>
#include <span>

#include "core/game/state.h"
#include "core/search/analysis.h"

namespace ludus {

using Cancelled = std::function<bool()>;

// Anything that chooses moves. Use it from one thread at a time.
class Player {
 public:
  virtual ~Player() = default;

  // Takes many positions at once, so that a network gets full batches. Each must have a move. Once
  // `cancelled`, which may be empty, says so, the answers come as soon as they can.
  virtual std::vector<Analysis> decide(std::span<const State* const> states,
                                       const Cancelled& cancelled) = 0;

  Analysis decide_one(const State& state, const Cancelled& cancelled = {}) {
    const State* const only = &state;
    return std::move(decide({&only, 1}, cancelled).front());
  }
};

// Makes a player for each thread that needs one. Thread-safe.
using PlayerFactory = std::function<std::unique_ptr<Player>(std::uint64_t seed)>;

// Picks evenly among the legal moves.
std::unique_ptr<Player> make_random_player(std::uint64_t seed);

}  // namespace ludus
