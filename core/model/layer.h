#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/game/shape.h"
#include "core/util/choice.h"

namespace ludus {

// operations.cc has an entry for each, which says what it computes.
enum class Op {
  kInput,
  kConv,
  kDense,
  kGru,
  kEmbedding,
  kNorm,
  kLayerNorm,
  kAdd,
  kMultiply,
  kRelu,
  kSigmoid,
  kSilu,
  kMish,
  kGelu,
  kSquaredClip,
  kDropout,
  kMean,
  kMax,
  kConcat,
  kSelect,
};

// What a layer's parameters are for, which decides how they start and how they are trained.
enum class Purpose {
  kOutput,     // Weights start small, so that an untrained policy is nearly even.
  kHidden,     // Weights that an activation follows. Muon trains these.
  kBranchEnd,  // The norm before a residual sum starts small, which lets deep trunks train at once.
  kCorrection,  // Weights start at 0.
};
template <>
inline constexpr std::string_view kNames<Purpose> = "output hidden branch-end correction";

// An NNUE runs in 16-bit integers, in which larger weights would overflow.
constexpr float kLargestClippedWeight = 1.98F;
constexpr float kNormEpsilon = 1e-5F;

using LayerId = int;

// One operation in a graph.
struct Layer {
  std::string name;
  Op op = Op::kInput;
  std::vector<LayerId> from{};
  // The output's shape. An input states it, a layer with weights states its channels, and
  // Graph::add works out the rest.
  Shape shape{};
  int kernel = 1;    // For kConv.
  bool bias = true;  // For kConv and kDense.
  float dropout = 0;
  // What the names of its tensors start with, if that is not its own name.
  std::string tensor_prefix{};
  int features = 0;  // For kEmbedding.
  Purpose purpose = Purpose::kOutput;
  bool clipped = false;  // Training keeps its parameters within ±kLargestClippedWeight.

  std::string tensor(const char* part) const {
    return (tensor_prefix.empty() ? name : tensor_prefix) + part;
  }
  bool operator==(const Layer&) const = default;
};

// A tensor that a graph needs.
struct Parameter {
  // Only weights decay. Training measures a mean and a variance, and learns the rest.
  enum class Role { kWeight, kBias, kScale, kMean, kVariance };

  std::string name;
  std::vector<std::int64_t> shape;  // Outputs first, except in an embedding.
  Role role;
  // Weights start evenly spread between ± this, and all else starts at it.
  double initial = 0;
  LayerId layer = 0;
  bool is_hidden = false;
  bool is_clipped = false;
};

}  // namespace ludus
