#include "core/inference/nnue/network.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/model/model.h"
#include "core/model/nnue.h"

namespace ludus::nnue {
namespace {

Matrix quantized(const std::vector<float>& weights, int width, float scale) {
  Matrix matrix(static_cast<int>(weights.size()) / width, width);
  for (int i = 0; i < std::ssize(weights); ++i) {
    matrix[i / width][i % width] = static_cast<std::int16_t>(
        std::lround(std::clamp<float>(scale * weights[i], INT16_MIN, INT16_MAX)));
  }
  return matrix;
}

// The features in which one position differs from another.
class Changes {
 public:
  Changes(const SparseFeatures& before, const SparseFeatures& after) {
    unsigned planes = 0;
    for (int plane = 0; plane < SparseFeatures::kMostPlanes; ++plane)
      planes |= static_cast<unsigned>(before.planes[plane] != after.planes[plane]) << plane;
    for (; planes; planes &= planes - 1) {
      const int plane = std::countr_zero(planes);
      for (auto bits = before.planes[plane] ^ after.planes[plane]; bits; bits &= bits - 1) {
        const int bit = std::countr_zero(bits);
        const auto list = after.planes[plane] >> bit & 1;
        features_[list][sizes_[list]++] = 64 * plane + bit;
      }
    }
  }

  void apply(const Network& network, const Kernels& kernels, int view, const std::int16_t* from,
             std::int16_t* to) const {
    std::array<std::array<const std::int16_t*, kMost>, 2> rows;
    for (const int list : {kRemoved, kAdded}) {
      for (std::size_t i = 0; i < sizes_[list]; ++i)
        rows[list][i] = network.features[features_[list][i] ^ view];
    }
    kernels.update(from, {rows[kAdded].data(), sizes_[kAdded]},
                   {rows[kRemoved].data(), sizes_[kRemoved]}, to, network.width);
  }

 private:
  static constexpr int kRemoved = 0;
  static constexpr int kAdded = 1;
  static constexpr std::size_t kMost = std::size_t{64} * SparseFeatures::kMostPlanes;

  std::array<std::array<int, kMost>, 2> features_;
  std::array<std::size_t, 2> sizes_{};
};

int distance(const SparseFeatures& a, const SparseFeatures& b) {
  int changes = a.views == b.views ? 0 : 32;
  for (int plane = 0; plane < SparseFeatures::kMostPlanes; ++plane)
    changes += std::popcount(a.planes[plane] ^ b.planes[plane]);
  return changes;
}

}  // namespace

std::shared_ptr<const Network> Network::of(const Model& model) {
  if (!model.properties.trained) return nullptr;
  const auto tensor = [&](const std::string& layer, const char* part) -> const auto& {
    return model.weights.at(layer + part).values;
  };
  const auto [lowest, highest] = std::ranges::minmax(tensor(kOutputLayer, ".weight"));
  const float scale = kLargestOutputWeight / std::max({-lowest, highest, 1e-9F});
  const Layout& layout = model.encoding->layout();
  const int width = *width_of(model.graph, layout);
  return std::make_shared<Network>(
      Network{width, quantized(tensor(kHiddenLayer, ".weight"), width, kOne),
              quantized(tensor(kHiddenLayer, ".bias"), width, kOne),
              quantized(tensor(kOutputLayer, ".weight"), 2 * width, scale),
              1 / (scale * kOne * kOne), tensor(kOutputLayer, ".bias"),
              has_baseline(layout) ? tensor(kTrustLayer, ".weight") : std::vector<float>()});
}

Accumulators::Accumulators(std::shared_ptr<const Network> network, int deepest_ply, Kernels kernels)
    : network_(std::move(network)),
      kernels_(kernels),
      positions_(deepest_ply + 1),
      sums_(2 * (deepest_ply + 1), network_->width) {
  for (int row = 0; row < 2 * (deepest_ply + 1); ++row)
    kernels_.update(network_->bias[0], {}, {}, sums_[row], network_->width);
}

// A side whose view has changed sees every feature anew, so its sum starts again from the bias.
void Accumulators::update(const SparseFeatures& position, int from_ply, int ply) {
  const SparseFeatures& before = positions_[from_ply];
  const Changes changes(before, position);
  for (const int side : {0, 1}) {
    const std::uint16_t view = position.views[side];
    std::int16_t* const sums = sums_[2 * ply + side];
    if (view == before.views[side]) {
      changes.apply(*network_, kernels_, view, sums_[2 * from_ply + side], sums);
    } else {
      Changes({}, position).apply(*network_, kernels_, view, network_->bias[0], sums);
    }
  }
}

float Accumulators::evaluate(const SparseFeatures& position, int ply, float baseline) {
  const bool parent_is_nearer =
      ply > 0 && distance(position, positions_[ply - 1]) < distance(position, positions_[ply]);
  update(position, ply - parent_is_nearer, ply);
  positions_[ply] = position;
  const int mover = index_of(position.mover);
  const std::int32_t sum = kernels_.output(sums_[2 * ply + mover], sums_[2 * ply + 1 - mover],
                                           network_->outputs[position.bucket], network_->width);
  const float output = sum * network_->output_unit + network_->output_biases[position.bucket];
  return has_baseline() ? output + (1 + network_->trust[position.bucket]) * baseline : output;
}

}  // namespace ludus::nnue
