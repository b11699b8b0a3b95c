#include "core/inference/cpu/quantization.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace ludus {
namespace {

// Neighbouring cells have similar activations, so rounding errors that add up over a kernel do the
// most harm. The weights that were closest to rounding the other way are rounded that way, until
// the kernel's errors cancel.
void round_kernel(std::span<float> exact, int largest, std::int8_t* rounded) {
  float excess = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    rounded[i] = static_cast<std::int8_t>(std::lround(exact[i]));
    excess += rounded[i] - exact[i];
  }
  const int step = excess > 0 ? -1 : 1;
  // No weight is adjusted twice. The bound also holds if an overflow has made `excess` NaN.
  for (long turns = std::lround(std::fmin(std::abs(excess), exact.size())); turns > 0; --turns) {
    const auto pull = [&](std::size_t i) { return step * (exact[i] - rounded[i]); };
    std::size_t nearest = 0;
    for (std::size_t i = 1; i < exact.size(); ++i) nearest = pull(i) > pull(nearest) ? i : nearest;
    rounded[nearest] =
        static_cast<std::int8_t>(std::clamp(rounded[nearest] + step, -largest, largest));
  }
}

}  // namespace

QuantizedWeights quantize(const Convolution::Spec& spec) {
  std::vector<float> exact = spec.folded.weights;
  const std::size_t fan_in = spec.folded.fan_in();
  QuantizedWeights result{std::vector<std::int8_t>(exact.size())};
  for (std::size_t out = 0; out < spec.folded.bias.size(); ++out) {
    const std::span row = std::span(exact).subspan(out * fan_in, fan_in);
    float peak = 1e-12F;
    for (const float weight : row) peak = std::max(peak, std::abs(weight));
    for (float& weight : row) weight *= spec.largest_weight / peak;
    result.scales.push_back(peak / spec.largest_weight * spec.from.unit / spec.to.unit);
    result.bias.push_back(spec.folded.bias[out] / spec.to.unit);
  }
  const std::size_t taps = spec.kernel * spec.kernel;
  for (std::size_t first = 0; first < exact.size(); first += taps)
    round_kernel(std::span(exact).subspan(first, taps), spec.largest_weight,
                 &result.weights[first]);
  return result;
}

}  // namespace ludus
