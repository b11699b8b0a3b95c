#pragma once

#include <atomic>
#include <tuple>

#include "core/search/alphabeta/scores.h"
#include "core/util/huge_array.h"

namespace ludus::alphabeta {

enum class Bound : std::uint8_t { kNone, kLower, kUpper, kExact };

struct TableEntry {
  Move move;
  std::int16_t score;
  std::int16_t evaluation;
  std::uint8_t depth;
  Bound bound : 2;
  bool principal : 1;  // The position has been on a principal variation.
  std::uint8_t age : 5;

  bool settles(int alpha, int beta) const {
    return bound == Bound::kExact || (bound == Bound::kLower && score >= beta) ||
           (bound == Bound::kUpper && score <= alpha);
  }
};

inline TableEntry finding_of(Move move, int score, int evaluation, int depth, Bound bound,
                             bool principal = false) {
  TableEntry finding{move, static_cast<std::int16_t>(score), static_cast<std::int16_t>(evaluation),
                     static_cast<std::uint8_t>(depth)};
  finding.bound = bound;
  finding.principal = principal;
  return finding;
}

// The transposition table. Thread-safe without locks: a slot holds its key XOR its content, so one
// that two threads have torn matches no key.
class TranspositionTable {
 public:
  explicit TranspositionTable(int megabytes)
      : buckets_(std::bit_floor((std::size_t{1} << 20) * megabytes / sizeof(Bucket))) {}

  void start_search() { age_ = (age_ + 1) % kAges; }
  void clear() { buckets_.clear(); }
  void prefetch(std::uint64_t key) const { __builtin_prefetch(&bucket(key)); }

  std::optional<TableEntry> find(std::uint64_t key) const {
    for (const Slot& slot : bucket(key).slots) {
      const std::uint64_t content = slot.content.load(std::memory_order_relaxed);
      if (content != 0 && (slot.check.load(std::memory_order_relaxed) ^ content) == key)
        return std::bit_cast<TableEntry>(content);
    }
    return std::nullopt;
  }

  // Replaces the same position, or else the shallowest, where each search since counts as 4 plies
  // less.
  void store(std::uint64_t key, TableEntry finding) {
    Slot* victim = nullptr;
    int lowest = INT32_MAX;
    for (Slot& slot : buckets_[key & (buckets_.size() - 1)].slots) {
      const std::uint64_t content = slot.content.load(std::memory_order_relaxed);
      const auto old = std::bit_cast<TableEntry>(content);
      const bool same = (slot.check.load(std::memory_order_relaxed) ^ content) == key;
      if (same && finding.move == kNoMove) finding.move = old.move;
      if (same && old.age == age_ && finding.bound != Bound::kExact &&
          old.depth > finding.depth + 3)
        return;
      const int worth = same ? INT32_MIN : old.depth - 4 * ((age_ - old.age) & (kAges - 1));
      if (worth < lowest) std::tie(victim, lowest) = std::pair(&slot, worth);
    }
    finding.age = age_;
    victim->content.store(std::bit_cast<std::uint64_t>(finding), std::memory_order_relaxed);
    victim->check.store(key ^ std::bit_cast<std::uint64_t>(finding), std::memory_order_relaxed);
  }

 private:
  static constexpr int kAges = 32;

  struct Slot {
    std::atomic<std::uint64_t> check;
    std::atomic<std::uint64_t> content;
  };
  struct alignas(64) Bucket {
    std::array<Slot, 4> slots;
  };

  const Bucket& bucket(std::uint64_t key) const { return buckets_[key & (buckets_.size() - 1)]; }

  HugeArray<Bucket> buckets_;
  std::uint8_t age_ = 0;
};

}  // namespace ludus::alphabeta
