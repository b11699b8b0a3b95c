#pragma once

#include "core/config/stage.h"
#include "core/data/replay_buffer.h"
#include "core/util/random.h"
#include "ludus/v1/run.pb.h"

namespace ludus {

// Chooses what to train on: self-play from a window of recent positions, and records in shuffled
// epochs. All that it must remember is in `progress`.
class Sampler {
 public:
  struct Settings {
    static Settings of(const Preset& preset) {
      return {preset.replay, Stages(preset), preset.records.share,
              preset.network.positions_per_sample(), preset.seed};
    }

    ReplaySettings replay;
    Stages stages;
    double records_share;
    int positions_per_sample;
    int seed;
  };
  struct Pick {
    Pool pool;
    std::uint64_t position;
  };

  Sampler(const ReplayBuffer& replay_buffer, Settings settings, v1::Progress& progress);

  // What the next batch is waiting for; nothing if it is ready.
  std::optional<std::string> shortage() const;
  std::vector<Pick> next_batch();
  // How many more batches replay.reuse allows with the self-play so far.
  double backlog() const;

  // How many of the newest self-play positions are drawn from.
  std::uint64_t window() const;

 private:
  // Of the batch for the step in `progress`, in positions.
  struct Shares {
    int records;
    int self_play;
  };

  Shares shares() const;
  Pick next_record();
  void end_part(std::uint64_t available);

  const ReplayBuffer& replay_buffer_;
  Settings settings_;
  v1::Progress& progress_;
  Rng rng_;
};

// Where `index` goes in a shuffle of 0 to `size` - 1 that needs no memory.
std::uint64_t shuffled(std::uint64_t index, std::uint64_t size, std::uint64_t seed);

}  // namespace ludus
