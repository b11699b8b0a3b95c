#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <stop_token>

#include "core/cluster/keys.h"
#include "core/records/record.h"
#include "core/util/clock.h"

namespace ludus {

namespace v1 {
class Receipts;
}

// The actor's end of the game stream. It keeps each game, and sends it again, until the learner has
// answered for it. Thread-safe.
class GameSender {
 public:
  struct Options {
    std::size_t outbox_bytes = 8 << 20;
    Seconds resend_after{3};
    StreamKeys keys{};
    std::string run_name{};
  };
  struct Counts {
    std::uint64_t stored = 0;
    std::uint64_t refused = 0;
    std::uint64_t resent = 0;
    std::uint64_t unanswered = 0;
    bool turned_away = false;  // The last handshake failed.
    Seconds longest_wait{0};   // Of the oldest game that is unanswered.
  };

  GameSender(Address learner, Options options)
      : learner_(std::move(learner)), options_(std::move(options)) {}

  // Does the sending until it is stopped; call it from one thread.
  void pump(const std::stop_token& stop);

  // Waits while the outbox is full, but takes the game at once when `hurry` is requested.
  // `run_id` is that of the model that played it, if one did.
  void send(const Record& record, const std::stop_token& hurry, const std::string& run_id = "");
  // Returns false if games are still unanswered after `timeout`.
  bool drain(Seconds timeout, const std::stop_token& stop = {});
  // From now on, keeps telling the learner that no more records will come.
  void announce_records_complete(bool without_files = false);

  Counts counts() const;

 private:
  class Link;
  using Id = std::pair<std::uint64_t, std::uint64_t>;
  struct PendingGame {
    std::string bytes;
    Stopwatch since_queued{};
    std::optional<Stopwatch> since_sent{};
    // The sequence numbers of its first and its last transmission.
    std::uint64_t first_send = 0;
    std::uint64_t last_send = 0;
  };

  bool is_turned_away(Link& link);
  bool send_due(Link& link);
  void settle(const v1::Receipts& receipts);
  bool forget(const v1::GameId& id);

  Address learner_;
  Options options_;
  mutable std::mutex mutex_;
  std::condition_variable_any answered_;
  // Keyed by a number that counts up as games are added.
  std::map<std::uint64_t, PendingGame> outbox_;
  std::map<Id, std::uint64_t> tickets_;
  std::uint64_t next_ticket_ = 0;
  std::uint64_t next_to_send_ = 0;
  std::uint64_t sends_ = 0;
  std::uint64_t latest_answered_send_ = 0;
  std::size_t bytes_ = 0;
  bool records_complete_ = false;
  bool without_files_ = false;
  std::optional<Stopwatch> since_announced_;
  Counts counts_;
  std::atomic<double> reported_seconds_ = 0;
};

}  // namespace ludus
