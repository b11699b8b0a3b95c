#pragma once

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
  bool improving = false;     // The static evaluation is higher than at this side's previous move.
  bool tactic_leads = false;  // The table's move wins material.
  int plain_evaluation = 0;   // As the rules give it.
  int evaluation = 0;         // Corrected by what search has found.
  int best = -kInfinite;
  Move best_move = kNoMove;
  Move excluded = kNoMove;
  int first_extension = 0;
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

// Late move pruning: near the horizon, quiet moves after this many are not tried.
inline int late_move_count(const Frame& frame) {
  if (frame.depth > 7 || frame.principal || is_decided(frame.best)) return INT32_MAX;
  return (4 + frame.depth * frame.depth) * (2 + frame.improving) / 3;
}

// For a quiet move.
inline bool is_futile(const Frame& frame, int depth, int order) {
  return frame.evaluation + 70 + 90 * depth <= frame.alpha ||
         (frame.depth <= 3 && order < -MoveHistory::kStrong * frame.depth / 2);
}

inline int worst_exchange(int depth, bool quiet) { return (quiet ? -50 : -100) * depth; }

inline int late_move_reduction(int depth, int index) {
  static const auto plies = [] {
    std::array<std::array<std::uint8_t, 64>, 64> table{};
    for (int i = 1; i < 64; ++i) {
      for (int j = 1; j < 64; ++j) table[i][j] = std::lround(std::log(i) * std::log(j) / 2.3);
    }
    return table;
  }();
  return plies[std::min(depth, 63)][std::min(index, 63)];
}

// About how deep a move would be searched.
inline int likely_depth(const Frame& frame, const MovePicker::Entry& entry, int index) {
  if (!entry.quiet) return frame.depth;
  return std::max(1, frame.depth - late_move_reduction(frame.depth, index + 1) +
                         (entry.order > MoveHistory::kStrong));
}

inline int reduction(const Frame& frame, const MovePicker::Entry& entry, int index,
                     bool gives_check) {
  if (frame.depth < 3 || index < 1 + frame.principal || entry.order >= kGoodTactic) return 0;
  const int less = late_move_reduction(frame.depth, index + 1) - frame.principal +
                   !frame.improving + (frame.expects_cutoff || frame.tactic_leads) - gives_check -
                   (entry.quiet ? std::clamp(entry.order / MoveHistory::kStrong, -2, 1) : 1);
  return std::min(less, frame.depth - 2);
}

// Keys for parts of a position. The evaluation tends to make the same error in positions that share
// one.
using Structures = std::array<std::uint64_t, 3>;

// Correction history: the recent difference between search results and the static evaluation, in
// positions of the same structures.
class Corrections {
 public:
  int of(const Structures& structures) const {
    int sum = 0;
    for (std::size_t i = 0; i < structures.size(); ++i) sum += errors_[i][structures[i] % kSlots];
    return sum / kScale;
  }
  // `error` is what was left after the correction.
  void learn(const Structures& structures, int error, int depth) {
    const int change = std::clamp(error * depth, -kLimit / 4, kLimit / 4);
    for (std::size_t i = 0; i < structures.size(); ++i) {
      std::int16_t& mean = errors_[i][structures[i] % kSlots];
      mean = static_cast<std::int16_t>(mean + change - mean * std::abs(change) / kLimit);
    }
  }

 private:
  static constexpr std::size_t kSlots = 16'384;
  static constexpr int kScale = 160;
  static constexpr int kLimit = 64 * kScale;

  std::array<std::array<std::int16_t, kSlots>, std::tuple_size_v<Structures>> errors_{};
};

}  // namespace ludus::alphabeta
