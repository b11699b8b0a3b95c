#pragma once

#include <deque>
#include <future>

#include "core/net/model.h"
#include "core/net/trainer.h"
#include "learner/feed.h"

namespace ludus {

// Reads and encodes the next batches on other threads while the current one trains. Use it from one
// thread.
class Loader {
 public:
  // Only the model's game and encoding are used.
  Loader(const GameStore& store, const Preset& preset, const Model& model, v1::Progress start);

  // What the next batch lacks; nothing if it can be taken.
  std::optional<std::string> shortage() const {
    return queue_.empty() ? feed_.shortage() : std::nullopt;
  }
  // How many more batches the self-play so far has earned.
  double backlog() const { return feed_.backlog(); }

  // Moves `progress` past this batch alone, so that a restart skips none that was only prepared.
  Batch take(v1::Progress& progress);

 private:
  struct Order {
    std::future<Batch> batch;
    v1::Progress after;
  };

  void order();

  const GameStore& store_;
  const Preset& preset_;
  Model shape_;
  v1::Progress ahead_;
  Feed feed_;
  Rng symmetries_;
  std::size_t depth_;
  std::deque<Order> queue_;  // Last, so that its threads end before what they use.
};

}  // namespace ludus
