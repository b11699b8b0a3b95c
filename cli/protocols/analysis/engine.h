#pragma once

#include <mutex>

#include "cli/protocols/engine_options.h"
#include "gateway/service/search_pool.h"

namespace ludus::cli::analysis {

// The player for one size of board. Thread-safe.
class Engine {
 public:
  // Throws InputError.
  Engine(const Game& game, const EngineOptions& options);

  // Many short searches get a thread each and share its batches. One that is alone or very long,
  // as when a GUI ponders, gets all the threads.
  Analysis search(MoveRequest request, const SearchObserver& observer, bool is_alone);
  // Null without a network that predicts it.
  const OwnershipPredictor* ownership() const { return shared_->ownership.get(); }

 private:
  std::shared_ptr<ServedPlayer> shared_ = std::make_shared<ServedPlayer>();
  Limits limits_;
  std::optional<SearchPool> pool_;
  std::mutex whole_mutex_;
  std::unique_ptr<Player> whole_;  // Null unless the player is a network with several threads.
};

}  // namespace ludus::cli::analysis
