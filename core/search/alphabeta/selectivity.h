#pragma once

#include "core/search/alphabeta/corrections.h"
#include "core/search/alphabeta/move_history.h"

// How much of a tactical game's tree is left out. Margins are in points, and depths in plies.
namespace ludus::alphabeta {

// One node while it is being searched.
struct Frame {
  int depth;
  int alpha;
  int beta;
  int ply;
  bool expects_cutoff = false;
  bool principal = beta - alpha > 1;
  bool was_principal = principal;  // Now or in an earlier search.
  bool improving = false;     // The static evaluation is higher than at this side's previous move.
  bool tactic_leads = false;  // The table's move wins material.
  int plain_evaluation = 0;   // As the rules give it.
  int evaluation = 0;         // Corrected by what search has found.
  int best = -kInfinite;
  Move best_move = kNoMove;
  Move excluded = kNoMove;
  int first_extension = 0;
  Corrections::Slots corrections{};
};

// A move as pruning sees it.
struct Attempt {
  MovePicker::Entry entry;
  int index;  // How many moves came before it.
  int history = 0;
  bool is_killer = false;
};

inline bool stands_far_above(const Frame& frame, int standing) {
  return frame.depth <= 7 && standing - 70 * (frame.depth - frame.improving) - 20 >= frame.beta;
}

inline bool stands_far_below(const Frame& frame, int standing) {
  return frame.depth <= 3 && standing + 60 + 200 * frame.depth <= frame.alpha;
}

inline int null_move_reduction(const Frame& frame, int standing) {
  return 3 + frame.depth / 3 + std::min(2, (standing - frame.beta) / 200);
}

// ProbCut: a capture that passes this in a much shallower search would pass beta in a full one.
inline int probable_cutoff(const Frame& frame) { return frame.beta + 150 - 40 * frame.improving; }

// Late move pruning: near the horizon, quiet moves after this many are not tried. In a shallow
// search the history says little, and so the principal variation tries them all.
inline int late_move_count(const Frame& frame, int root_depth) {
  if (frame.principal && root_depth <= 7) return INT32_MAX;
  const int count = 3 + frame.depth * frame.depth + 2 * frame.principal;
  return frame.improving ? count : (count + 2) / 2;
}

// For a quiet move, which would be searched to `depth`.
inline bool is_futile(const Frame& frame, int depth, int history) {
  return (depth <= 8 && frame.evaluation + 80 + 80 * depth <= frame.alpha) ||
         (frame.depth <= 4 && history < -MoveHistory::kStrong * frame.depth / 2);
}

inline int worst_exchange(int depth, bool quiet) {
  return quiet ? -20 * depth * depth : -90 * depth;
}

// Reductions are summed in hundredths of a ply.
constexpr int kPly = 100;

inline const auto kLateMoveReductions = [] {
  std::array<std::array<std::int16_t, 64>, 64> table{};
  for (int i = 1; i < 64; ++i) {
    for (int j = 1; j < 64; ++j) table[i][j] = std::lround(kPly * std::log(i) * std::log(j) / 2.3);
  }
  return table;
}();

inline int late_move_reduction(const Frame& frame, const Attempt& attempt) {
  const int usual = kLateMoveReductions[std::min(frame.depth, 63)][std::min(attempt.index + 1, 63)];
  return usual + (attempt.entry.quiet ? 70 : -30) - kPly * attempt.history / MoveHistory::kStrong;
}

// About how deep a move would be searched.
inline int likely_depth(const Frame& frame, const Attempt& attempt) {
  if (!attempt.entry.quiet) return frame.depth;
  return std::clamp(frame.depth - late_move_reduction(frame, attempt) / kPly, 0, frame.depth);
}

// `easily_refuted` is for a node whose earlier moves have each been cut off.
inline int reduction(const Frame& frame, const Attempt& attempt, bool gives_check,
                     bool easily_refuted) {
  if (frame.depth < 3 || attempt.index < 1 + (frame.ply == 0)) return 0;
  const int less = late_move_reduction(frame, attempt) + 130 * frame.expects_cutoff +
                   60 * !frame.improving + 70 * frame.tactic_leads + 60 * easily_refuted -
                   60 * frame.principal - 80 * frame.was_principal - 80 * gives_check -
                   70 * attempt.is_killer;
  return std::clamp(less / kPly, 0, frame.depth - 2);
}

}  // namespace ludus::alphabeta
