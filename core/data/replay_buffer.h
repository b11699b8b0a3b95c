#pragma once

#include <deque>
#include <mutex>
#include <shared_mutex>
#include <span>

#include "core/config/preset.h"
#include "core/data/pruning.h"
#include "core/data/split.h"
#include "ludus/v1/stream.pb.h"

namespace ludus {

// A position to learn from: the one before move number `ply`, counted from 0.
struct Sample {
  Record record;
  int ply;
};

enum class Pool { kSelfPlay, kSelfPlayHeldOut, kRecords, kRecordsHeldOut };

// A run's games: each once, on disk, with only an index in memory. Thread-safe, but for one thread
// at a time in `take`.
class ReplayBuffer {
 public:
  // A pool's positions are numbered as they arrive. Old self-play ones drop out of the index.
  struct Range {
    std::uint64_t first = 0;
    std::uint64_t end = 0;
    std::uint64_t size() const { return end - first; }
  };
  ReplayBuffer(const Path& log, const Game& game, const ReplaySettings& settings,
               KeepSettings keep = {}, SplitRule rule = SplitRule::kLikeGames);

  // What was wrong with the log when it was opened, each as a sentence.
  const std::vector<std::string>& damage() const { return damage_; }

  // Stores the games that are valid and new, and returns a receipt or a refusal for each game.
  v1::Receipts take(const std::vector<Record>& records) { return take_all({records})[0]; }
  std::vector<v1::Receipts> take_all(const std::vector<std::span<const Record>>& deliveries);

  // Only the counts of games are set. They include those that have been pruned.
  v1::RunStatus totals() const;
  // Since the store was opened.
  std::uint64_t duplicates() const;
  Range range(Pool pool) const;
  // The pool must not be empty. A position that has dropped out gives the oldest one left.
  Sample sample(Pool pool, std::uint64_t position) const;

 private:
  struct Entry {
    GameLog::Location location;
    std::uint64_t first_position;
  };
  struct Index {
    std::deque<Entry> games;
    std::uint64_t end = 0;
  };

  void index(const Record& record, GameLog::Location location);
  // Why the record is invalid; nothing if it is valid.
  std::optional<std::string> flaw_in(const Record& record) const;
  void prune();
  Index& index_of(Pool pool) { return pools_[static_cast<int>(pool)]; }

  const Game& game_;
  ReplaySettings settings_;
  Split split_;
  std::vector<std::string> damage_;
  std::uint64_t kept_bytes_;
  GameLog log_;
  PrunedGames pruned_;
  IdSet ids_;
  mutable std::shared_mutex reading_;  // Pruning waits for the samples that are being read.
  mutable std::mutex mutex_;
  std::array<Index, 4> pools_;
  v1::RunStatus totals_;
  std::uint64_t duplicates_ = 0;
};

}  // namespace ludus
