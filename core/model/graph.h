#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/model/layer.h"

namespace ludus {

enum class HeadKind {
  kPolicy,     // Logits. Several policy heads are laid end to end.
  kValue,      // One number before tanh, or the logits of a win, a draw and a loss.
  kOwnership,  // For each cell, a number before tanh.
  kScore,      // The final lead, as a share of the cells.
};
template <>
inline constexpr std::string_view kNames<HeadKind> = "policy value ownership score";

struct Head {
  std::string name;
  HeadKind kind = HeadKind::kPolicy;
  LayerId layer = 0;

  bool operator==(const Head&) const = default;
};

// Layers in an order in which each comes after its sources, and the heads that name the outputs.
template <typename LayerType>
struct BasicGraph {
  std::vector<LayerType> layers;
  std::vector<Head> heads;

  const Shape& shape_of(LayerId id) const { return layers[id].shape; }
  std::vector<LayerId> layers_of(HeadKind kind) const {
    std::vector<LayerId> found;
    for (const Head& head : heads) {
      if (head.kind == kind) found.push_back(head.layer);
    }
    return found;
  }
  // The numbers in all the heads of that kind.
  std::int64_t size_of(HeadKind kind) const {
    std::int64_t size = 0;
    for (const LayerId id : layers_of(kind)) size += shape_of(id).size();
    return size;
  }

  // The multiplications and additions for one position, if it is a convolution or a dense layer.
  double operations_in(const Layer& layer) const {
    if (layer.op != Op::kConv && layer.op != Op::kDense) return 0;
    return 2.0 * layer.shape.channels * shape_of(layer.from[0]).size() * layer.kernel *
           layer.kernel;
  }
  bool operator==(const BasicGraph&) const = default;
};

// A network's structure: the one description that training, inference and the exporters all read.
struct Graph : BasicGraph<Layer> {
  // Throws InputError if the layer does not fit its sources.
  LayerId add(Layer layer);

  // For a graph from a file that does not state its layers' purposes.
  void infer_purposes();

  std::vector<Parameter> parameters() const;
  double weight_count() const;
  double operations() const;
};

}  // namespace ludus
