#include "core/inference/calibration.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "core/config/preset.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/util/log.h"
#include "core/util/random.h"
#include "core/util/softmax.h"
#include "core/util/text.h"

namespace ludus {
namespace {

using Some = std::span<const std::unique_ptr<State>>;

// The rare highest activations are clipped, which gives all the others a finer int8 scale.
constexpr double kShareNotClipped = 0.95;

std::vector<float> find_peaks(CpuNetwork& network, Some positions) {
  std::vector<std::vector<float>> maxima(network.model().graph.layers.size());
  network.evaluate(
      encode_all(*network.model().encoding, positions), [&](LayerId id, const Activations& batch) {
        const std::size_t size = batch.shape.size();
        for (int n = 0; n < batch.batch; ++n) {
          const float most = std::ranges::max(std::span(batch.floats() + n * size, size));
          maxima[id].push_back(std::isfinite(most) ? most : 0);
        }
      });
  std::vector<float> peaks;
  for (std::vector<float>& layer : maxima) {
    std::ranges::sort(layer);
    const auto place = static_cast<std::size_t>(kShareNotClipped * layer.size());
    peaks.push_back(std::max(kSmallestPeak, layer.empty() ? 0 : layer[place]));
  }
  return peaks;
}

std::vector<float> policy_of(const Encoding& encoding, const State& state,
                             std::span<const float> output) {
  MoveList moves;
  state.legal_moves(moves);
  std::vector<float> policy;
  for (const Move move : moves)
    policy.push_back(logit_of(encoding.slots(state, move, Symmetry::kIdentity), output));
  softmax(policy);
  return policy;
}

float drift_between(CpuNetwork& exact, CpuNetwork& rough, Some positions) {
  const Encoding& encoding = *exact.model().encoding;
  const std::vector<float> inputs = encode_all(encoding, positions);
  const HeadRows expected = exact.evaluate(inputs);
  const HeadRows found = rough.evaluate(inputs);
  float moved = 0;
  float value_error = 0;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const std::vector<float> right = policy_of(encoding, *positions[i], expected[i].policy);
    const std::vector<float> near = policy_of(encoding, *positions[i], found[i].policy);
    for (std::size_t move = 0; move < right.size(); ++move)
      moved += std::abs(right[move] - near[move]) / 2;
    value_error += std::abs(expected[i].read_value().mean - found[i].read_value().mean);
  }
  return std::isfinite(moved + value_error) ? std::max(moved, value_error) / positions.size() : 1;
}

// From games whose moves are drawn from the guide's policy.
Positions played_positions(const SharedModel& guide, int count) {
  const Game& game = *guide->game;
  const int cells = game.traits().grid.cells();
  CpuNetwork network(guide, Precision::kInt8);
  Positions positions;
  Rng rng(0);
  MoveList moves;
  Positions current(1);
  for (int ply = 0; std::ssize(positions) < count; ++ply) {
    if (ply % (3 * cells / 4) == 0 || current[0]->outcome()) current[0] = game.start("");
    State& state = *current[0];
    if (rng.below(cells / 8) == 0) positions.push_back(state.clone());
    const std::vector<float> policy = policy_of(
        *guide->encoding, state, network.evaluate(encode_all(*guide->encoding, current))[0].policy);
    state.legal_moves(moves);
    state.play(moves[std::discrete_distribution(policy.begin(), policy.end())(rng)]);
  }
  std::shuffle(positions.begin(), positions.end(), rng);
  return positions;
}

}  // namespace

// A strong network's activations on random play say little about those in real games.
Positions positions_for(const Model& model) {
  constexpr double kAffordableOperations = 4e11;
  constexpr double kFewest = 24;
  const int count = static_cast<int>(std::clamp<double>(
      kAffordableOperations / model.graph.operations(), kFewest, kCalibrationPositions));
  const std::optional<std::string> guide = shipped_model_for(*model.game);
  if (!guide || model.properties.precision == Precision::kInt8)
    return random_positions(*model.game, count);
  const std::string_view bytes = shipped_models().at(*guide + ".safetensors");
  return played_positions(std::make_shared<Model>(Model::read(bytes, *model.game)), count);
}

Calibration calibrate(Model model, const Positions& positions) {
  const std::size_t half = positions.size() / 2;
  const auto shared = std::make_shared<Model>(std::move(model));
  CpuNetwork exact(shared, Precision::kFp32);
  shared->calibration = {find_peaks(exact, Some(positions).first(half))};
  // The drift is measured with 7-bit weights, so that it also holds for processors without VNNI.
  CpuNetwork rough(shared, CpuArithmetic{Precision::kInt8, kLargestSafeWeight});
  return {shared->calibration->peaks, drift_between(exact, rough, Some(positions).subspan(half))};
}

Positions random_positions(const Game& game, int count) {
  Positions positions;
  Rng rng(0);
  MoveList moves;
  for (auto state = game.start(""); std::ssize(positions) < count;) {
    if (rng.below(4) == 0) positions.push_back(state->clone());
    state->search_moves(moves);
    state->play(rng.pick(moves));
    if (state->outcome() || rng.below(game.traits().grid.cells()) == 0) state = game.start("");
  }
  return positions;
}

Model calibrated_untrained(const Game& game, const NetworkSettings& network, std::uint64_t seed) {
  Model model = Model::untrained(game, network, seed);
  model.calibration = calibrate(model, random_positions(game, kCalibrationPositions));
  return model;
}

SharedModel ready_to_play(Model model, Precision precision, const std::string& name) {
  if (CpuArithmetic::prefers_int8(model, precision)) {
    if (!model.calibration) model.calibration = calibrate(model, positions_for(model));
    if (!model.calibration->is_sound())
      log::warn("{} drifts by {:.3f} in int8, so it runs in int16", printable(name),
                model.calibration->drift);
  }
  return std::make_shared<const Model>(std::move(model));
}

}  // namespace ludus
