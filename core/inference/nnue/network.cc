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

// The rows of weights of some features.
class RowList {
 public:
  void add(const Network& network, int plane, std::uint64_t bits, int view) {
    for (; bits; bits &= bits - 1)
      rows_[size_++] = network.features[(64 * plane + std::countr_zero(bits)) ^ view];
  }
  Rows rows() const { return {rows_.data(), size_}; }

 private:
  std::array<const std::int16_t*, std::size_t{64} * SparseFeatures::kMostPlanes> rows_;
  std::size_t size_ = 0;
};

}  // namespace

std::shared_ptr<const Network> Network::of(const Model& model) {
  const auto tensor = [&](const std::string& layer, const char* part) -> const auto& {
    return model.weights.at(layer + part).values;
  };
  const auto [lowest, highest] = std::ranges::minmax(tensor(kOutputLayer, ".weight"));
  const float scale = kLargestOutputWeight / std::max(-lowest, highest);
  if (!std::isfinite(scale)) return nullptr;
  const Layout& layout = model.encoding->layout();
  const int width = *width_of(model.graph, layout);
  return std::make_shared<Network>(Network{
      width, layout.sparse_features / 64, quantized(tensor(kHiddenLayer, ".weight"), width, kOne),
      quantized(tensor(kHiddenLayer, ".bias"), width, kOne),
      quantized(tensor(kOutputLayer, ".weight"), 2 * width, scale), 1 / (scale * kOne * kOne),
      tensor(kOutputLayer, ".bias"),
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

int Accumulators::distance(const SparseFeatures& a, const SparseFeatures& b) const {
  int changes = a.views == b.views ? 0 : 32;
  for (int plane = 0; plane < network_->planes; ++plane)
    changes += std::popcount(a.planes[plane] ^ b.planes[plane]);
  return changes;
}

// A side whose view has changed sees every feature anew, so its sum starts again from the bias.
void Accumulators::update(const SparseFeatures& position, int side, int from_ply, int ply) {
  const SparseFeatures& before = positions_[from_ply];
  const std::uint16_t view = position.views[side];
  const bool keeps_view = before.views[side] == view;
  RowList added;
  RowList removed;
  for (int plane = 0; plane < network_->planes; ++plane) {
    const std::uint64_t old = keeps_view ? before.planes[plane] : 0;
    if (old == position.planes[plane]) continue;
    added.add(*network_, plane, position.planes[plane] & ~old, view);
    removed.add(*network_, plane, old & ~position.planes[plane], view);
  }
  kernels_.update(keeps_view ? sums_[2 * from_ply + side] : network_->bias[0], added.rows(),
                  removed.rows(), sums_[2 * ply + side], network_->width);
}

float Accumulators::evaluate(const SparseFeatures& position, int ply, float baseline) {
  const bool parent_is_nearer =
      ply > 0 && distance(position, positions_[ply - 1]) < distance(position, positions_[ply]);
  for (const int side : {0, 1}) update(position, side, ply - parent_is_nearer, ply);
  positions_[ply] = position;
  const int mover = index_of(position.mover);
  const std::int32_t sum = kernels_.output(sums_[2 * ply + mover], sums_[2 * ply + 1 - mover],
                                           network_->outputs[position.bucket], network_->width);
  const float output = sum * network_->output_unit + network_->output_biases[position.bucket];
  return has_baseline() ? output + (1 + network_->trust[position.bucket]) * baseline : output;
}

}  // namespace ludus::nnue
