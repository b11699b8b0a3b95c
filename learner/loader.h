#pragma once

#include <deque>
#include <future>

#include "core/data/feed.h"
#include "learner/ranks/crew.h"

namespace ludus {

// Reads and encodes the next batches on other threads while the current one trains. With a crew, it
// keeps rank 0's part of each and deals out the rest. Use it from one thread.
class Loader {
 public:
  // Only the model's game and encoding are used.
  Loader(const GameStore& store, const Preset& preset, const Model& model, v1::Progress start,
         Device device = {}, Crew* crew = nullptr);

  // What the next batch lacks; nothing if it can be taken.
  std::optional<std::string> shortage() const {
    return queue_.empty() ? feed_.shortage() : std::nullopt;
  }
  const Feed& feed() const { return feed_; }

  // Moves `progress` past this batch alone, so that a restart skips none that was only prepared.
  // Throws RankLost.
  Batch take(v1::Progress& progress);

 private:
  struct Prepared {
    Batch own;
    std::vector<std::string> hands;
  };
  struct Order {
    std::future<Prepared> preparing;
    v1::Progress after;
    std::optional<Batch> own{};  // Once the hands are dealt.
  };

  void order();
  Prepared prepare(const std::vector<Feed::Pick>& picks, Rng seeds) const;
  void deal(Order& order);

  const GameStore& store_;
  const Preset& preset_;
  Model shape_;  // Without weights. Its heads say which targets are wanted.
  Device device_;
  Crew* crew_;
  std::size_t ranks_;
  v1::Progress ahead_;
  Feed feed_;
  Rng symmetries_;
  std::size_t depth_;
  std::deque<Order> queue_;  // Last, so that its threads end before what they use.
};

}  // namespace ludus
