#pragma once

#include <list>
#include <mutex>

#include "core/players/net_search.h"
#include "gateway/service/player_directory.h"

namespace ludus {

// The trees of the last few analyses, so that one that follows a game need not start from nothing.
// Losing one costs only time. Thread-safe.
class TreeCache {
 public:
  // Removes and returns the search that is furthest along this line, if any is on it.
  std::optional<net_search::KeptSearch> take(const SharedServedPlayer& player, const Line& line);
  void keep(const SharedServedPlayer& player, net_search::KeptSearch kept);

 private:
  struct Entry {
    std::weak_ptr<const ServedPlayer> player;
    net_search::KeptSearch kept;
  };

  std::mutex mutex_;
  std::list<Entry> entries_;  // The newest first.
};

}  // namespace ludus
