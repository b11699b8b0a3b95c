#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/game/shape.h"

namespace ludus {

enum class Op {
  kInput,
  kConv,     // Keeps the board's size. A second source is a skip, added before the ReLU.
  kDense,    // Flattens its source, channels last.
  kMean,     // Of each channel, over the board.
  kMax,      // Likewise.
  kAddBias,  // Adds its second source, a vector, to every cell of its first.
  kConcat,   // Flattens its sources and joins them.
  kGru,      // Reads a sequence and gives its last state; gates ordered as in PyTorch.
};

using LayerId = int;

struct Layer {
  std::string name;
  Op op = Op::kInput;
  std::vector<LayerId> from{};
  // Of the output. An input states it, a layer with weights states the channels, and Graph::add
  // works out the rest.
  Shape shape{};
  int kernel = 1;
  bool norm = false;  // Batch normalisation, in place of a bias.
  bool relu = false;
  float dropout = 0;
};

enum class HeadKind {
  kPolicy,     // Logits. Several policy heads are laid end to end.
  kValue,      // One number before tanh, or the logits of a win, a draw and a loss.
  kOwnership,  // For each cell, a number before tanh.
  kScore,      // The final lead, as a share of the cells.
};

struct Head {
  std::string name;
  HeadKind kind = HeadKind::kPolicy;
  LayerId layer = 0;
};

struct Parameter {
  enum class Role { kWeight, kBias, kScale, kMean, kVariance };
  std::string name;
  std::vector<std::int64_t> shape;  // As in PyTorch: outputs first.
  Role role;
  LayerId layer;
};

constexpr float kNormEpsilon = 1e-5F;

// A network's structure: the one description that training and inference both read. A layer comes
// after its sources.
struct Graph {
  std::vector<Layer> layers;
  std::vector<Head> heads;

  // Throws InputError if the layer does not fit its sources.
  LayerId add(Layer layer);

  const Shape& shape_of(LayerId id) const { return layers[id].shape; }
  std::vector<LayerId> layers_of(HeadKind kind) const {
    std::vector<LayerId> found;
    for (const Head& head : heads) {
      if (head.kind == kind) found.push_back(head.layer);
    }
    return found;
  }

  std::vector<Parameter> parameters() const;
  double weight_count() const;
  // The multiplications and additions for one position, in convolutions and dense layers.
  double operations_in(const Layer& layer) const;
  double operations() const;

  std::string to_json() const;
  // Throws InputError.
  static Graph from_json(std::string_view text);
};

}  // namespace ludus
