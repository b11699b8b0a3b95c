#pragma once

#include <deque>
#include <future>

#include "core/data/sampler.h"
#include "learner/ranks/coordinator.h"

namespace ludus {

// Reads and encodes the next batches on other threads while the current one trains. With several
// ranks, it keeps rank 0's shard of each batch and scatters the others. Use it from one thread.
class BatchLoader {
 public:
  // Only the model's game and encoding are used.
  BatchLoader(const ReplayBuffer& replay_buffer, const Preset& preset, const Model& model,
              v1::Progress start, Device device = {}, RankCoordinator* coordinator = nullptr);

  // What the next batch is waiting for; nothing if it can be taken.
  std::optional<std::string> shortage() const {
    return queue_.empty() ? sampler_.shortage() : std::nullopt;
  }
  const Sampler& sampler() const { return sampler_; }
  const SharedLabeler& labeler() const { return examples_.labeler; }

  // Moves `progress` past this batch alone, so that a restart skips none that was only prepared.
  // Throws RankLost.
  Batch take(v1::Progress& progress);

 private:
  struct Prepared {
    Batch own;
    std::vector<std::string> shards;
  };
  struct Pending {
    std::future<Prepared> preparing;
    v1::Progress after;
    std::optional<Batch> own{};  // Set once the other shards have been sent.
  };

  void prefetch();
  Sample read(Sampler::Pick pick, Rng& rng) const;
  Prepared prepare(const std::vector<Sampler::Pick>& picks, Rng seeds) const;
  void scatter(Pending& pending);

  const ReplayBuffer& replay_buffer_;
  double surprise_;
  Model shape_;  // Without weights. Its heads say which targets are wanted.
  ExampleOptions examples_;
  Device device_;
  RankCoordinator* coordinator_;
  std::size_t ranks_;
  v1::Progress ahead_;
  Sampler sampler_;
  Rng symmetries_;
  std::size_t depth_;
  // Declared last, so that its threads end before the members that they use are destroyed.
  std::deque<Pending> queue_;
};

}  // namespace ludus
