#pragma once

#include "core/inference/precision.h"
#include "core/model/model.h"

namespace ludus {

using Positions = std::vector<std::unique_ptr<State>>;

constexpr int kCalibrationPositions = 128;

// Finds each layer's range on half of the positions, and how far int8 then drifts on the others.
// There must be two at least, each with a move to make.
Calibration calibrate(Model model, const Positions& positions);

// From games of random moves, for a model that has met no others.
Positions random_positions(const Game& game, int count);

// Positions to calibrate a model on that has no games of its own: fewer, the larger it is.
Positions positions_for(const Model& model);

Model calibrated_untrained(const Game& game, const NetworkSettings& network, std::uint64_t seed);

// Calibrates a model that needs it, and warns under that name if int8 cannot be used.
SharedModel ready_to_play(Model model, Precision precision, const std::string& name);
inline SharedModel load_for_play(const Path& path, const Game& game, Precision precision) {
  return ready_to_play(Model::load(path, game), precision, path.string());
}

}  // namespace ludus
