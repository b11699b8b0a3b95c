#pragma once

#include <span>

#include "core/net/precision.h"
#include "core/net/shape.h"

// The layers that are too small to be worth a oneDNN primitive.
namespace ludus {

// A batch of tensors in memory that someone else owns.
struct Activations {
  void* data;
  Precision precision;
  Shape shape;
  int batch;

  float* floats() const { return static_cast<float*>(data); }
};

// Copy between a batch and rows of floats that lie `stride` apart.
void load_rows(const float* rows, int stride, const Activations& to);
void store_rows(const Activations& from, float* rows, int stride);

void channel_means(const Activations& from, float* means);
void channel_maxima(const Activations& from, float* maxima);
// `to` has the shape and precision of `from`.
void add_channel_bias(const Activations& from, const float* bias, const Activations& to);

struct GruWeights {
  std::span<const float> input, hidden, input_bias, hidden_bias;
};
// Both batches are fp32.
void run_gru(const GruWeights& weights, const Activations& sequences, const Activations& states);

}  // namespace ludus
