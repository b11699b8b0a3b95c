#pragma once

#include "core/cluster/game_sender.h"
#include "core/cluster/role.h"
#include "core/players/player.h"
#include "core/records/format.h"
#include "core/util/files.h"

namespace ludus {

// Sends the games in record files to the learner. Thread-safe.
class Replayer {
 public:
  Replayer(const Role& role, GameSender& sender) : role_(role), sender_(sender) {}

  // Returns once every game has its receipt. Throws InputError for a file that cannot be read.
  void replay(const std::vector<Path>& paths, const std::stop_token& stop);

  bool finished() const;
  std::string summary() const;

 private:
  void take(FoundGame& found, const std::stop_token& stop);
  void add_labels(FoundGame& found, const std::stop_token& stop);

  const Role& role_;
  GameSender& sender_;
  std::unique_ptr<Player> teacher_;  // Only `replay` uses it.
  mutable std::mutex mutex_;
  std::uint64_t sent_ = 0;
  std::map<std::string_view, std::uint64_t> skipped_;
  bool finished_ = false;
};

}  // namespace ludus
