#pragma once

#include <memory>
#include <span>
#include <stdexcept>

#include "core/game/line.h"
#include "core/game/state.h"
#include "core/search/analysis.h"
#include "core/search/limits.h"
#include "core/search/mcts/parameters.h"

namespace ludus {

class OwnershipPredictor;

// Asks a player for a move in a position that has one.
struct MoveRequest {
  const State* state;
  const Line* line = nullptr;  // The game that led to it, if that is known.
  Limits limits{};             // These apply in addition to the player's own limits.
  bool move_only = false;      // A search may end as soon as its move is settled.
  Tuning tuning{};             // For a network's search.
};

// Thrown when a player resigns or fails. It can play the next one.
struct Forfeit : std::runtime_error {
  explicit Forfeit(const std::string& cause, bool by_resigning = false)
      : std::runtime_error(cause), resigned(by_resigning) {}
  bool resigned;
};

// Anything that chooses moves. Use it from one thread at a time.
class Player {
 public:
  virtual ~Player() = default;

  // May throw Forfeit.
  virtual Analysis think(const MoveRequest& question, const SearchObserver& observer) = 0;
  Analysis decide_one(const State& state, const Cancelled& cancelled = {}) {
    return think({&state}, {cancelled});
  }

  // Whether it is better to play many of its games at once than one after another.
  virtual bool batches() const { return false; }
  virtual std::vector<Analysis> decide(std::span<const MoveRequest> questions,
                                       const Cancelled& cancelled);

  // Forgets earlier games, and gets ready so that the first move costs no extra time.
  virtual void new_game() {}
  // Null unless it has a network that predicts who will own each cell.
  virtual const OwnershipPredictor* ownership() const { return nullptr; }
  // It may resign below minus this value, so with 1 it never does.
  virtual float resign_value() const { return 1; }
  // The cells of the stones that it considers dead at the end of a game, if it has an opinion.
  virtual std::optional<std::vector<int>> dead_cells(const Line& /*game*/) { return std::nullopt; }
};

// Makes a player for each thread that needs one. Thread-safe.
using PlayerFactory = std::function<std::unique_ptr<Player>(std::uint64_t seed)>;

// The names of a candidate's move and of the play after it.
using MoveNamer = std::function<std::string(const State&, Move)>;
std::vector<std::string> name_line(const State& state, const Analysis::Candidate& candidate,
                                   const MoveNamer& name = &State::name_of);

// Picks evenly among the legal moves.
std::unique_ptr<Player> make_random_player(std::uint64_t seed);

}  // namespace ludus
