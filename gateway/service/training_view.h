#pragma once

#include <mutex>

#include "core/cluster/registry.h"
#include "core/game/game.h"
#include "core/util/clock.h"
#include "ludus/v1/play.pb.h"

namespace ludus {

// How a run is going, from its registry. However many ask, Redis is asked once a second at most.
// Thread-safe.
class TrainingView {
 public:
  TrainingView(const RegistryAddress& address, const Game& game)
      : registry_(address), run_(address.run), game_(game) {}

  const std::string& run() const { return run_; }
  // Throws StatusError.
  v1::GetTrainingResponse get();

 private:
  v1::GetTrainingResponse fetch();

  Registry registry_;
  std::string run_;
  const Game& game_;
  std::mutex mutex_;
  std::optional<v1::GetTrainingResponse> known_;
  Stopwatch age_;
};

}  // namespace ludus
