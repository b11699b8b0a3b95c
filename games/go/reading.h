#pragma once

#include <optional>

#include "games/go/life.h"
#include "games/go/survey.h"

namespace ludus::go {

// What both a search's list of moves and a network's inputs need to know about a board.
template <typename Bits>
struct Reading {
  explicit Reading(const Stones<Bits>& given)
      : stones(given),
        survey(given),
        self_ataris(survey.self_ataris(given)),
        settled{pass_alive_area(given.own, given.enemy, given.empty),
                pass_alive_area(given.enemy, given.own, given.empty)} {}

  // A search asks twice in a row, so each thread keeps its last answer. The reference is valid
  // until that thread's next call.
  static const Reading& of(const Stones<Bits>& stones) {
    thread_local std::optional<Reading> last;
    return last && last->stones == stones ? *last : last.emplace(stones);
  }

  Stones<Bits> stones;
  Survey<Bits> survey;
  Bits self_ataris;
  std::array<Bits, 2> settled;  // The pass-alive areas of the mover and of the opponent.
};

}  // namespace ludus::go
