#include "core/game/sparse_encoding.h"

#include <bit>

namespace ludus {
namespace {

Layout layout_for(const SparseEncoding::Sizes& sizes) {
  Layout layout{.inputs = {{"features", {2, 1, sizes.most_features}}, {"bucket", {.channels = 1}}},
                .symmetries = sizes.symmetries,
                .sparse_features = 64 * sizes.planes,
                .buckets = sizes.buckets};
  if (sizes.has_baseline) layout.inputs.push_back({"baseline", {.channels = 1}});
  return layout;
}

}  // namespace

SparseEncoding::SparseEncoding(std::string name, Sizes sizes)
    : Encoding(std::move(name), layout_for(sizes)) {}

void SparseEncoding::encode(const State& state, Symmetry symmetry, std::span<float> out) const {
  const SparseFeatures active = features(state, symmetry);
  const int movers_view = active.views[index_of(active.mover)];
  const int other_view = active.views[index_of(other(active.mover))];
  const int row = layout().inputs[0].shape.channels;
  int count = 0;
  for (int plane = 0; plane < SparseFeatures::kMostPlanes; ++plane) {
    for (std::uint64_t bits = active.planes[plane]; bits && count < row; bits &= bits - 1) {
      const int feature = 64 * plane + std::countr_zero(bits);
      out[count] = 1 + (feature ^ movers_view);
      out[row + count] = 1 + (feature ^ other_view);
      ++count;
    }
  }
  const std::span<float> rest = out.subspan(layout().inputs[0].shape.size());
  rest[0] = active.bucket;
  if (has_baseline(layout())) rest[1] = baseline(state);
}

}  // namespace ludus
