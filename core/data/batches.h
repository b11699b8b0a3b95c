#pragma once

#include "core/config/preset.h"
#include "core/data/playout_cache.h"
#include "core/data/replay_buffer.h"
#include "core/data/targets.h"
#include "core/game/value_labeler.h"
#include "core/model/model.h"
#include "core/train/trainer.h"
#include "core/util/random.h"

namespace ludus {

// How samples become examples. By default each is one position, whose value is the game's result.
struct ExampleOptions {
  // Reads the labeler that replay.teacher_network names, if any. Throws InputError.
  static ExampleOptions of(const Preset& preset, const Game& game);

  float value_weight(const Record& record) const {
    return record.source() == v1::SOURCE_RECORDS ? static_cast<float>(records_weight) : 1;
  }

  ValueMix value{};
  double records_weight = 1;     // The value loss's weight for records, where self-play has 1.
  int positions_per_sample = 1;  // For an NNUE. They are spread evenly over the sample's game.
  // If there is one, it gives an NNUE every value, and the games give only positions.
  SharedLabeler labeler{};
  int random_moves = 0;  // The most that are played from a game's position before it is asked.
  std::shared_ptr<PlayoutCache> playouts = std::make_shared<PlayoutCache>();
};

// Rebuilds the positions, as the model sees them, with their targets. With `variety`, each
// position is shown in a random symmetry, and after any random moves.
Batch make_batch(const std::vector<Sample>& samples, const Model& model,
                 const ExampleOptions& targets, Rng* variety);

// One rank's samples for one step.
struct Shard {
  std::vector<Sample> samples{};
  std::uint64_t seed = 0;  // Chooses the symmetries and the random moves.
  float share = 1;         // This rank's fraction of the whole batch.
};

// Makes a shard's batch with variety, and uploads it to the device.
Batch prepare_batch(const Shard& part, const Model& model, const ExampleOptions& targets,
                    Device device);

}  // namespace ludus
