// Optional interfaces of a State, for games that are decided by who owns the board.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/game/state.h"

namespace ludus {

// A game at whose end every cell has an owner or is neutral, such as Othello or Go.
class Ownership {
 public:
  virtual ~Ownership() = default;
  // For each cell of a finished game: 1 for the first side, -1 for the second, 0 for neither.
  virtual std::vector<std::int8_t> owners() const = 0;
};

// The count of a game that has ended with dead stones on the board.
struct Count {
  Outcome outcome{};
  std::vector<int> dead{};
  std::vector<std::int8_t> owners{};
  std::array<float, 2> points{};  // Each side's score, as its rules count it.
};

// A game that is scored by territory, in which stones may be dead without having been captured.
class Territory : public Ownership {
 public:
  // The points that the second side is given.
  virtual float komi() const = 0;
  // The first side's margin is the sum of `owners` less this: komi, and whatever else the rules
  // count, such as prisoners. A tax on groups is not in it.
  virtual float area_offset() const = 0;
  // As a start position names them; empty if it names none.
  virtual std::string rules_name() const = 0;
  // The mean of `owners` over random playouts from this position.
  virtual std::vector<float> likely_owners(int playouts, std::uint64_t seed) const = 0;
  // The cells of the stones that `likely_owners` gives to the other side.
  virtual std::vector<int> dead_cells(const std::vector<float>& likely_owners) const = 0;
  // Counts the board without the stones on these cells.
  virtual Count count_without(const std::vector<int>& dead) const = 0;

  // Counts the board without its `dead_cells`, except that each chain on a disputed cell changes
  // its status. Throws InputError.
  virtual Count count(const std::vector<float>& likely_owners,
                      const std::vector<int>& disputed_cells) const = 0;
  // The cells of the stones that live in seki, once the dead ones are removed.
  virtual std::vector<int> seki_cells(const std::vector<int>& dead) const = 0;
  // The number of moves with which the opponent could start to capture living stones of that side
  // by force. Stones are dead on the cells that `owners` gives to their opponent.
  virtual int threats_to(Side side, const std::vector<int>& owners) const = 0;
};

// These two give null in other games.
inline const Ownership* ownership_of(const State& state) {
  return dynamic_cast<const Ownership*>(&state);
}
inline const Territory* territory_of(const State& state) {
  return dynamic_cast<const Territory*>(&state);
}

}  // namespace ludus
