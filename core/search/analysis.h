#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "core/game/types.h"
#include "core/search/move_bans.h"
#include "core/util/clock.h"

namespace ludus {

// What a player thinks of a position. Values are from -1 to 1, and like scores are for the side to
// move.
struct Analysis {
  struct Candidate {
    Move move;
    float prior = 0;
    std::uint32_t visits = 0;
    float value = 0;
    float target = 0;  // The probability that a network should learn to give it.
    std::optional<int> score{};
    std::optional<int> plies_to_end{};  // Of a win or loss that is certain.
    MoveList line{};                    // The play that is expected after it.
    std::vector<Candidate> replies{};   // The tree below it, where that was asked for.
    std::optional<float> draw{};        // Its probability, from a network that predicts draws.
    std::optional<float> lead{};        // In points at the end, from a network that predicts that.
    std::vector<std::uint32_t> line_visits{};  // For each move of `line`, from a tree search.
  };

  struct Estimate {
    float value;
    std::optional<float> lead;
  };

  std::vector<Candidate> candidates;  // Never empty. The move to play, then the rest, best first.
  float value = 0;
  bool has_value = true;  // False where a move comes with no judgement, as from a book.
  std::uint64_t nodes = 0;
  std::uint64_t kept_nodes = 0;  // Those of `nodes` that an earlier search had made.
  bool proven = false;           // The value is the game's certain result.
  bool exact = false;            // Scores are the game's own final ones, not an evaluation's.
  int depth = 0;
  std::uint64_t quiescence_nodes = 0;
  std::uint64_t table_hits = 0;

  // For each cell, from 1 for the first side to -1 for the second. Only a teacher fills it in.
  std::vector<float> owners{};
  std::optional<Estimate> unsearched{};  // What the network itself says.
  bool resigns = false;                  // A person would resign rather than play the move.

  static Analysis without_value(Move move) { return {.candidates = {{move}}, .has_value = false}; }

  Move move() const { return candidates.front().move; }
  std::optional<int> score() const { return candidates.front().score; }
  std::optional<float> lead() const { return candidates.front().lead; }

  // Makes it the move to play, even if it was no candidate.
  void put_first(Move move) {
    auto place = std::ranges::find(candidates, move, &Candidate::move);
    if (place == candidates.end())
      place = candidates.insert(place, {.move = move, .value = value, .lead = lead()});
    std::rotate(candidates.begin(), place, place + 1);
  }
};

using Cancelled = std::function<bool()>;

// How often a tree search tells its observer what it has found.
constexpr Seconds kReportInterval{0.1};

// Lets the caller of a search cancel it, follow its progress and restrict it. Both functions may be
// empty.
struct SearchObserver {
  Cancelled cancelled{};  // Once it returns true, the search ends as soon as it can.
  std::function<void(const Analysis&)> progress{};
  int lines = 1;    // How many of the best moves need a score of their own.
  MoveList only{};  // The legal moves to choose from; empty for all.
  MoveBans bans{};  // A network's search keeps to these below the root.

  bool restricts() const { return !only.empty() || !bans.empty(); }

  bool is_cancelled() const { return cancelled && cancelled(); }
  bool allows(Move move) const { return only.empty() || std::ranges::count(only, move) > 0; }

  // Removes the moves that are not allowed. If that leaves none, the list becomes the allowed
  // moves.
  void narrow(MoveList& moves) const {
    std::erase_if(moves, [&](Move move) { return !allows(move); });
    if (moves.empty()) moves = only;
  }
};

}  // namespace ludus
