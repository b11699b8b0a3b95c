#include "learner/loader.h"

#include "core/util/threads.h"

namespace ludus {

Loader::Loader(const GameStore& store, const Preset& preset, const Model& model, v1::Progress start,
               Device device, Crew* crew)
    : store_(store),
      preset_(preset),
      shape_{model.game, model.encoding, model.graph},
      device_(device),
      crew_(crew),
      ranks_(crew ? crew->team().size() : 1),
      ahead_(std::move(start)),
      feed_(store, preset, ahead_),
      symmetries_(mix(combine(preset.seed, ahead_.step()))),
      depth_(std::clamp(usable_cores() / 2, crew ? 2 : 1, 16)) {}

// Picks go round like cards, so that each rank gets its share of records and of self-play.
Loader::Prepared Loader::prepare(const std::vector<Feed::Pick>& picks, Rng seeds) const {
  Prepared prepared;
  for (std::size_t rank = 0; rank < ranks_; ++rank) {
    Part part{.seed = seeds()};
    for (std::size_t i = rank; i < picks.size(); i += ranks_)
      part.samples.push_back(store_.sample(picks[i].pool, picks[i].position));
    part.share = static_cast<float>(part.samples.size()) / picks.size();
    if (rank == 0) prepared.own = prepare_batch(part, shape_, ValueRecipe::of(preset_), device_);
    if (rank > 0) prepared.hands.push_back(Crew::hand_of(part));
  }
  return prepared;
}

void Loader::order() {
  std::future<Prepared> preparing = std::async(std::launch::async, &Loader::prepare, this,
                                               feed_.next_batch(), Rng(symmetries_()));
  queue_.push_back({std::move(preparing), ahead_});
}

void Loader::deal(Order& order) {
  if (order.own) return;
  Prepared prepared = order.preparing.get();
  if (crew_) crew_->deal(prepared.hands);
  order.own = std::move(prepared.own);
}

Batch Loader::take(v1::Progress& progress) {
  if (queue_.empty()) order();
  Order next = std::move(queue_.front());
  queue_.pop_front();
  deal(next);
  // Hands that are ready go out early, so that the other ranks encode ahead too.
  for (Order& later : queue_) {
    if (!later.own && later.preparing.wait_for(Seconds(0)) != std::future_status::ready) break;
    deal(later);
  }
  while (queue_.size() < depth_ && !feed_.shortage()) order();
  progress.set_self_play_samples(next.after.self_play_samples());
  progress.set_epoch(next.after.epoch());
  progress.set_epoch_positions(next.after.epoch_positions());
  progress.set_epoch_offset(next.after.epoch_offset());
  return std::move(*next.own);
}

}  // namespace ludus
