#pragma once

#include <atomic>
#include <stop_token>

#include "core/cluster/game_receiver.h"
#include "core/cluster/monitor.h"
#include "core/data/replay_buffer.h"

namespace ludus {

// Takes games from actors, and acknowledges each once it is on disk.
class GameIngest {
 public:
  // Throws InputError if it cannot listen.
  GameIngest(const Address& address, GameReceiver::Options options, ReplayBuffer& replay_buffer,
             Monitor& monitor)
      : receiver_(address, std::move(options)), replay_buffer_(replay_buffer), monitor_(monitor) {}

  void run(const std::stop_token& stop);

  // Whether the actors that replay records have all reached the end of their files. Thread-safe.
  bool records_complete() const { return records_complete_; }
  // Whether an actor has said that it has no files. Thread-safe.
  bool has_actor_without_files() const { return has_actor_without_files_; }

  // The processor time that actors have reported since it was made. Thread-safe.
  double core_seconds() const { return core_seconds_; }

 private:
  void track_readers(const GameReceiver::Inbox& inbox);
  void count(const GameReceiver::Inbox& inbox, int unsound) const;

  GameReceiver receiver_;
  ReplayBuffer& replay_buffer_;
  Monitor& monitor_;
  std::map<std::string, Stopwatch> readers_;  // Unfinished, with the time since their last game.
  bool one_has_finished_ = false;
  std::atomic<double> core_seconds_ = 0;
  std::atomic<bool> records_complete_ = false;
  std::atomic<bool> has_actor_without_files_ = false;
};

}  // namespace ludus
