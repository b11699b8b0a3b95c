#include "core/net/kernels.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numeric>
#include <vector>

namespace ludus {
namespace {

using Bf16 = std::uint16_t;

float widen(float x) { return x; }
float widen(Bf16 x) { return std::bit_cast<float>(std::uint32_t{x} << 16); }
void narrow(float x, float& to) { to = x; }
void narrow(float x, Bf16& to) { to = (std::bit_cast<std::uint32_t>(x) + 0x8000) >> 16; }

// Calls `work` with a pointer of the batch's own element type.
template <typename Work>
void with_elements(const Activations& batch, Work work) {
  if (batch.precision == Precision::kBf16) {
    work(static_cast<Bf16*>(batch.data));
  } else {
    work(batch.floats());
  }
}

template <typename Fold>
void fold_cells(const Activations& from, float* out, float first, Fold fold) {
  const int channels = from.shape.channels;
  std::fill_n(out, from.batch * channels, first);
  with_elements(from, [&](const auto* in) {
    for (int n = 0; n < from.batch; ++n, out += channels) {
      for (int cell = 0; cell < from.shape.cells(); ++cell, in += channels) {
        for (int c = 0; c < channels; ++c) out[c] = fold(out[c], widen(in[c]));
      }
    }
  });
}

void affine(std::span<const float> weights, std::span<const float> bias, std::span<const float> x,
            std::vector<float>& y) {
  y.resize(bias.size());
  for (std::size_t i = 0; i < y.size(); ++i) {
    y[i] = std::transform_reduce(x.begin(), x.end(), &weights[i * x.size()], bias[i]);
  }
}

float sigmoid(float x) { return 1 / (1 + std::exp(-x)); }

}  // namespace

void load_rows(const float* rows, int stride, const Activations& to) {
  const int size = to.shape.size();
  with_elements(to, [&](auto* out) {
    for (int n = 0; n < to.batch; ++n, rows += stride, out += size) {
      for (int i = 0; i < size; ++i) narrow(rows[i], out[i]);
    }
  });
}

void store_rows(const Activations& from, float* rows, int stride) {
  const int size = from.shape.size();
  with_elements(from, [&](const auto* in) {
    for (int n = 0; n < from.batch; ++n, rows += stride, in += size) {
      for (int i = 0; i < size; ++i) rows[i] = widen(in[i]);
    }
  });
}

void channel_means(const Activations& from, float* means) {
  const float share = 1.0F / from.shape.cells();
  fold_cells(from, means, 0, [share](float sum, float x) { return sum + share * x; });
}

void channel_maxima(const Activations& from, float* maxima) {
  fold_cells(from, maxima, std::numeric_limits<float>::lowest(),
             [](float most, float x) { return most > x ? most : x; });
}

void add_channel_bias(const Activations& from, const float* bias, const Activations& to) {
  const int channels = from.shape.channels;
  with_elements(from, [&](auto* in) {
    auto* out = static_cast<decltype(in)>(to.data);
    for (int n = 0; n < from.batch; ++n, bias += channels) {
      for (int cell = 0; cell < from.shape.cells(); ++cell, in += channels, out += channels) {
        for (int c = 0; c < channels; ++c) narrow(widen(in[c]) + bias[c], out[c]);
      }
    }
  });
}

void run_gru(const GruWeights& weights, const Activations& sequences, const Activations& states) {
  const std::size_t width = states.shape.channels;
  const std::size_t features = sequences.shape.channels;
  std::vector<float> from_input;
  std::vector<float> from_state;
  const float* step = sequences.floats();
  for (int n = 0; n < states.batch; ++n) {
    const std::span state(states.floats() + n * width, width);
    std::ranges::fill(state, 0.0F);
    for (int t = 0; t < sequences.shape.cells(); ++t, step += features) {
      affine(weights.input, weights.input_bias, {step, features}, from_input);
      affine(weights.hidden, weights.hidden_bias, state, from_state);
      for (std::size_t i = 0; i < width; ++i) {
        const float reset = sigmoid(from_input[i] + from_state[i]);
        const float keep = sigmoid(from_input[width + i] + from_state[width + i]);
        const float fresh =
            std::tanh(from_input[2 * width + i] + reset * from_state[2 * width + i]);
        state[i] = fresh + keep * (state[i] - fresh);
      }
    }
  }
}

}  // namespace ludus
