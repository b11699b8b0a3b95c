#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <map>

#include "core/game/types.h"
#include "core/util/hash.h"

// The small parts of alpha-beta that a game's rules use too.
namespace ludus::alphabeta {

// A win in n plies scores kWin - n.
constexpr int kWin = 30'000;
constexpr int kInfinite = kWin + 1;
constexpr int kDeepestPly = 120;
constexpr bool is_decided(int score) { return score > kWin - 1000 || score < 1000 - kWin; }

// Evaluations are fitted so that this many points multiply the odds of winning by e.
constexpr double kPointsPerLogit = 170;
inline float value_of(int score) {
  return static_cast<float>(std::tanh(score / (2 * kPointsPerLogit)));
}
inline int score_of(float value) {
  return static_cast<int>(2 * kPointsPerLogit * std::atanh(std::clamp(value, -0.9999F, 0.9999F)));
}
// For a value head's output before its tanh. It stays below the score of any finished game.
inline int score_of_logit(float logit) {
  return static_cast<int>(std::clamp<float>(2 * kPointsPerLogit * logit, -9000, 9000));
}
inline float logit_of_score(int score) { return static_cast<float>(score / (2 * kPointsPerLogit)); }

// What endgame tables say of a position's moves.
using KnownScores = std::map<Move, int>;

constexpr auto kNoMove = static_cast<Move>(UINT16_MAX);

// Moves are tried from the highest order down. Between these two they are quiet, and killers and
// history sort them.
constexpr int kGoodTactic = 1'000'000;
constexpr int kBadTactic = -1'000'000;
// An exchange that gains this much loses no material. In chess, a bishop may go for a knight.
constexpr int kEvenExchange = -20;

// A move's history key is a number below this, which identifies it across positions. In chess it is
// the piece and where it goes.
constexpr int kHistoryKeys = 768;
// A move's history is kept apart for this many circumstances. In chess they are what a capture
// takes, and which of a quiet move's squares are attacked.
constexpr int kCircumstances = 6;

// History gravity: an update shrinks as the score nears the limit.
template <int kLimit>
void add_with_gravity(std::int16_t& score, int change) {
  score = static_cast<std::int16_t>(score + change - score * std::abs(change) / kLimit);
}

class MovePicker {
 public:
  struct Entry {
    Move move;
    std::uint16_t history_key : 10;
    std::uint16_t circumstance : 5;
    bool quiet : 1;
    int order;
  };

  static Entry entry_of(Move move, int order, int history_key, int circumstance) {
    return {move, static_cast<std::uint16_t>(history_key), static_cast<std::uint16_t>(circumstance),
            order > kBadTactic && order < kGoodTactic, order};
  }

  void add(Move move, int order) { add(entry_of(move, order, number_of(move) % kHistoryKeys, 0)); }
  void add(const Entry& entry) { entries_[size_++] = entry; }
  void clear() { size_ = 0; }
  int size() const { return size_; }
  Entry* begin() { return entries_.data(); }
  Entry* end() { return begin() + size_; }

  // Sorts no further than it must, since most nodes end at their first move.
  const Entry& pick(int index) {
    // Order and place in one number, so that the loop has no branch.
    std::int64_t best = INT64_MIN;
    for (int i = index; i < size_; ++i)
      best = std::max(best, std::int64_t{entries_[i].order} * 1024 + 1023 - i);
    std::swap(entries_[index], entries_[1023 - (best & 1023)]);
    return entries_[index];
  }

 private:
  std::array<Entry, 512> entries_;
  int size_ = 0;
};

// Zobrist hashing for boards made of 64-bit planes.
inline std::uint64_t zobrist_key(int plane, int bit) {
  static constexpr auto kKeys = [] {
    std::array<std::uint64_t, std::size_t{16} * 64> keys{};
    for (std::size_t i = 0; i < keys.size(); ++i) keys[i] = combine(1, i);
    return keys;
  }();
  return kKeys[plane * 64 + bit];
}

// A position's key changes by this for the bits that do.
inline std::uint64_t zobrist(int plane, std::uint64_t bits) {
  std::uint64_t key = 0;
  for (; bits; bits &= bits - 1) key ^= zobrist_key(plane, std::countr_zero(bits));
  return key;
}

}  // namespace ludus::alphabeta
