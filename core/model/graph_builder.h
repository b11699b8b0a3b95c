#pragma once

#include <string>

#include "core/model/graph.h"

namespace ludus {

// Adds operations to a graph under the usual names. `name` is that of the layer with weights, and
// the operations that follow it get that name with an ending. All calls throw InputError.
class GraphBuilder {
 public:
  explicit GraphBuilder(Graph& graph) : graph_(graph) {}

  LayerId conv(const std::string& name, LayerId x, int filters, int kernel, bool bias = true) {
    return graph_.add({name, Op::kConv, {x}, {.channels = filters}, kernel, bias});
  }
  LayerId dense(const std::string& name, LayerId x, int width, bool bias = true) {
    return graph_.add({name, Op::kDense, {x}, {.channels = width}, 1, bias});
  }
  // `x` must have no bias of its own, because the norm's takes that name.
  LayerId norm(const std::string& name, LayerId x) {
    return graph_.add(
        {.name = name + ".norm", .op = Op::kNorm, .from = {x}, .tensor_prefix = name});
  }
  LayerId add(const std::string& name, LayerId x, LayerId y) {
    return graph_.add({name + ".add", Op::kAdd, {x, y}});
  }
  LayerId multiply(const std::string& name, LayerId x, LayerId y) {
    return graph_.add({name + ".multiply", Op::kMultiply, {x, y}});
  }
  LayerId activate(const std::string& name, LayerId x, Op activation) {
    return graph_.add({name + ".activation", activation, {x}});
  }
  LayerId dropout(const std::string& name, LayerId x, float rate) {
    if (rate == 0) return x;
    return graph_.add(
        {.name = name + ".dropout", .op = Op::kDropout, .from = {x}, .dropout = rate});
  }

  // Gives a layer that has been added its purpose, and returns it.
  LayerId as(Purpose purpose, LayerId id) {
    graph_.layers[id].purpose = purpose;
    return id;
  }

 private:
  Graph& graph_;
};

}  // namespace ludus
