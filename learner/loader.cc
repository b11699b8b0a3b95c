#include "learner/loader.h"

#include "core/util/threads.h"
#include "learner/examples.h"

namespace ludus {

Loader::Loader(const GameStore& store, const Preset& preset, const Model& model, v1::Progress start)
    : store_(store),
      preset_(preset),
      shape_{model.game, model.encoding},
      ahead_(std::move(start)),
      feed_(store, preset, ahead_),
      symmetries_(mix(combine(preset.seed, ahead_.step()))),
      depth_(std::clamp(usable_cores() / 2, 1, 16)) {}

void Loader::order() {
  const auto build = [this](const std::vector<Feed::Pick>& picks, Rng symmetries) {
    std::vector<Sample> samples;
    samples.reserve(picks.size());
    for (const auto& [pool, position] : picks) samples.push_back(store_.sample(pool, position));
    return make_batch(samples, shape_, preset_.replay.td_lambda, &symmetries);
  };
  std::future<Batch> batch =
      std::async(std::launch::async, build, feed_.next_batch(), Rng(symmetries_()));
  queue_.push_back({std::move(batch), ahead_});
}

Batch Loader::take(v1::Progress& progress) {
  if (queue_.empty()) order();
  Order next = std::move(queue_.front());
  queue_.pop_front();
  Batch batch = next.batch.get();
  while (queue_.size() < depth_ && !feed_.shortage()) order();
  progress.set_self_play_samples(next.after.self_play_samples());
  progress.set_epoch(next.after.epoch());
  progress.set_epoch_positions(next.after.epoch_positions());
  progress.set_epoch_offset(next.after.epoch_offset());
  return batch;
}

}  // namespace ludus
