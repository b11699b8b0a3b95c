#include "learner/batch_loader.h"

#include "core/data/targets.h"
#include "core/util/threads.h"

namespace ludus {

BatchLoader::BatchLoader(const ReplayBuffer& replay_buffer, const Preset& preset,
                         const Model& model, v1::Progress start, Device device,
                         RankCoordinator* coordinator)
    : replay_buffer_(replay_buffer),
      surprise_(preset.replay.surprise),
      shape_{model.game, model.encoding, model.graph},
      examples_(ExampleOptions::of(preset, *model.game)),
      device_(device),
      coordinator_(coordinator),
      ranks_(coordinator ? coordinator->group().size() : 1),
      ahead_(std::move(start)),
      sampler_(replay_buffer, Sampler::Settings::of(preset), ahead_),
      symmetries_(mix(combine(preset.seed, ahead_.step()))),
      // Labels can cost more than learning them does.
      depth_(std::clamp(usable_cores() / 2, coordinator || device.gpu || examples_.labeler ? 2 : 1,
                        16)) {}

// A share of the self-play picks stand only for their game, and give way to a position of it that
// is drawn by surprise: there the network has the most to learn.
Sample BatchLoader::read(Sampler::Pick pick, Rng& rng) const {
  Sample sample = replay_buffer_.sample(pick.pool, pick.position);
  const double share = pick.pool == Pool::kSelfPlay ? surprise_ : 0;
  if (share > 0 && rng.unit() < share)
    sample.ply = ply_at_surprise(sample.record, rng.unit()).value_or(sample.ply);
  return sample;
}

// Samples are distributed round-robin, so that each rank gets its share of records and of
// self-play.
BatchLoader::Prepared BatchLoader::prepare(const std::vector<Sampler::Pick>& picks,
                                           Rng seeds) const {
  Prepared prepared;
  for (std::size_t rank = 0; rank < ranks_; ++rank) {
    Shard part{.seed = seeds()};
    for (std::size_t i = rank; i < picks.size(); i += ranks_)
      part.samples.push_back(read(picks[i], seeds));
    part.share = static_cast<float>(part.samples.size()) / picks.size();
    if (rank == 0) prepared.own = prepare_batch(part, shape_, examples_, device_);
    if (rank > 0) prepared.shards.push_back(RankCoordinator::serialize_shard(part));
  }
  return prepared;
}

void BatchLoader::prefetch() {
  std::future<Prepared> preparing = std::async(std::launch::async, &BatchLoader::prepare, this,
                                               sampler_.next_batch(), Rng(symmetries_()));
  ahead_.set_step(ahead_.step() + 1);
  queue_.push_back({std::move(preparing), ahead_});
}

void BatchLoader::scatter(Pending& pending) {
  if (pending.own) return;
  Prepared prepared = pending.preparing.get();
  if (coordinator_) coordinator_->scatter(prepared.shards);
  pending.own = std::move(prepared.own);
}

Batch BatchLoader::take(v1::Progress& progress) {
  if (queue_.empty()) prefetch();
  Pending next = std::move(queue_.front());
  queue_.pop_front();
  scatter(next);
  // Shards that are ready are sent early, so that the other ranks encode ahead too.
  for (Pending& later : queue_) {
    if (!later.own && later.preparing.wait_for(Seconds(0)) != std::future_status::ready) break;
    scatter(later);
  }
  while (queue_.size() < depth_ && !sampler_.shortage()) prefetch();
  progress.set_self_play_samples(next.after.self_play_samples());
  progress.set_epoch(next.after.epoch());
  progress.set_epoch_positions(next.after.epoch_positions());
  progress.set_epoch_offset(next.after.epoch_offset());
  return std::move(*next.own);
}

}  // namespace ludus
