#pragma once

#include <span>

// An NNUE in fp32, from its features to the selected output, without the output's bias.
//
// The work goes through the hidden layer in slices, so that one slice of every feature's weights
// stays in the processor's cache for the whole batch.
namespace ludus::float_nnue {

// Each row starts with two lists of features, as Op::kEmbedding describes, and then the bucket.
struct Positions {
  std::span<const float> rows;
  int row_size;
  int listed;  // The length of each list.
};

// The weights, or their gradients.
struct Layers {
  int features;
  int width;
  float* hidden;   // features × width
  float* bias;     // width
  float* outputs;  // buckets × 2 width
};

// `sums` gets 2 width numbers for each position, in an order that only `add_gradients` knows.
void evaluate(Positions positions, const Layers& weights, float* sums, float* values);

void add_gradients(Positions positions, const Layers& weights, const float* sums,
                   const float* of_values, const Layers& gradients);

}  // namespace ludus::float_nnue
