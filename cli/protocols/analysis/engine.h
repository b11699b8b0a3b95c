#pragma once

#include <list>
#include <mutex>

#include "cli/protocols/engine_options.h"
#include "gateway/service/search_pool.h"

namespace ludus::cli::analysis {

// The player for one size of board.
struct Engine {
  // Throws InputError.
  Engine(const Game& board, const EngineOptions& options);

  const Game& game;
  std::shared_ptr<ServedPlayer> shared = std::make_shared<ServedPlayer>();
  Limits limits;                  // For a query that names none.
  std::unique_ptr<Player> whole;  // Null unless the player is a network with several threads.
};

// The engines of the sizes that were last asked for. Their searches share one limit on memory,
// however many queries and sizes there are. Thread-safe.
class Engines {
 public:
  explicit Engines(const EngineOptions& options) : options_(options) {}

  // Throws InputError.
  std::shared_ptr<const Engine> engine_for(const Game& game);
  // Many short searches get a thread each and share its batches. One that is alone or very long,
  // as when a GUI ponders, gets all the threads.
  Analysis search(const Engine& engine, MoveRequest request, const SearchObserver& observer,
                  bool is_alone);

 private:
  const EngineOptions& options_;
  std::mutex mutex_;
  std::list<std::shared_ptr<const Engine>> recent_;
  std::optional<SearchPool> pool_;  // Is made with the first engine.
  std::mutex whole_mutex_;
};

}  // namespace ludus::cli::analysis
