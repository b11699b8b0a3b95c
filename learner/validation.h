#pragma once

#include "core/data/replay_buffer.h"
#include "core/game/value_labeler.h"
#include "core/inference/device.h"
#include "core/inference/precision.h"
#include "core/model/model.h"
#include "ludus/v1/registry.pb.h"

namespace ludus {

struct ValidationSettings {
  static ValidationSettings of(const Preset& preset) {
    return {preset.replay.validation_positions, preset.records.share, preset.precision};
  }

  int positions;
  double records_share;
  Precision precision;
};

// Measures models of one encoding, all on the same held-out positions: records from the whole of
// their pool and the newest self-play, in the shares in which they are trained on. The right
// value is the game's result, or the labeler's if there is one.
std::vector<v1::Accuracy> validate(const std::vector<SharedModel>& models,
                                   const ReplayBuffer& replay_buffer,
                                   const ValidationSettings& settings, int threads,
                                   Device device = {}, const SharedLabeler& labeler = {});

}  // namespace ludus
