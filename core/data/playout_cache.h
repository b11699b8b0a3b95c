#pragma once

#include <mutex>
#include <unordered_map>

#include "core/game/state.h"
#include "core/game/territory.h"
#include "core/util/hash.h"

namespace ludus {

// An unfinished game's territory is estimated by a random playout, which costs more than all the
// rest of an example. So a position has a few playouts that are drawn from again and again, and
// whose noise averages out. Remembering them changes no result. Thread-safe.
class PlayoutCache {
 public:
  static constexpr int kPlayouts = 8;

  // The owners at the end of the playout with that number.
  std::vector<float> owners(const State& state, int number) {
    const std::uint64_t key = combine(state.hash(), number);
    std::unique_lock lock(mutex_);
    if (const auto found = known_.find(key); found != known_.end())
      return {found->second.begin(), found->second.end()};
    lock.unlock();
    std::vector<float> played = territory_of(state)->likely_owners(1, key);
    lock.lock();
    if (known_.size() * played.size() < kMostBytes)
      known_.try_emplace(key, played.begin(), played.end());
    return played;
  }

 private:
  static constexpr std::size_t kMostBytes = 96 << 20;

  std::mutex mutex_;
  std::unordered_map<std::uint64_t, std::vector<std::int8_t>> known_;
};

}  // namespace ludus
