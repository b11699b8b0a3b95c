#include "core/model/graph.h"

#include <algorithm>
#include <numeric>

#include "core/model/operations.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr int kMostLayers = 5000;
constexpr int kLongestSide = 64;
constexpr int kMostChannels = 1 << 16;
constexpr int kLargestTensor = 1 << 20;

void require(bool condition, const Layer& layer, std::string_view problem) {
  if (!condition) throw InputError("layer {} {}", quote(layer.name), problem);
}

// Follows a layer's output through norms, gates and sums, as far as it is their first source.
Purpose likely_purpose(const Graph& graph, LayerId id) {
  const bool is_norm = graph.layers[id].op == Op::kNorm;
  for (LayerId next = id + 1; next < std::ssize(graph.layers); ++next) {
    const Layer& layer = graph.layers[next];
    if (layer.from.empty() || layer.from[0] != id) continue;
    if (operation_of(layer.op).kind == Operation::Kind::kActivation)
      return is_norm || layer.op == Op::kSigmoid ? Purpose::kOutput : Purpose::kHidden;
    if (is_norm && layer.op == Op::kAdd && graph.shape_of(layer.from[1]) == layer.shape)
      return Purpose::kBranchEnd;
    if (layer.op == Op::kNorm || layer.op == Op::kAdd || layer.op == Op::kMultiply) id = next;
  }
  return Purpose::kOutput;
}

}  // namespace

LayerId Graph::add(Layer layer) {
  require(std::ssize(layers) < kMostLayers, layer, "is one too many");
  require(std::ranges::find(layers, layer.name, &Layer::name) == layers.end(), layer,
          "comes twice");
  std::vector<Shape> sources;
  for (const LayerId id : layer.from) {
    require(id >= 0 && id < std::ssize(layers), layer, "has an unknown source");
    sources.push_back(shape_of(id));
  }
  const std::optional<Shape> fitting = operation_of(layer.op).shape(layer, sources);
  require(fitting.has_value(), layer, "does not fit its sources");
  const Shape& shape = layer.shape = *fitting;
  require(std::min({shape.rows, shape.columns, shape.channels}) > 0 &&
              std::max(shape.rows, shape.columns) <= kLongestSide &&
              shape.channels <= kMostChannels && shape.size() <= kLargestTensor,
          layer, "has a size out of range");
  require(layer.kernel % 2 == 1 && layer.kernel <= (layer.op == Op::kConv ? 7 : 1), layer,
          "has a bad kernel size");
  require(
      layer.dropout >= 0 && layer.dropout < 1 && (layer.dropout == 0 || layer.op == Op::kDropout),
      layer, "has a dropout out of range");
  require(layer.op == Op::kEmbedding ? layer.features > 0 && layer.features <= kMostChannels
                                     : layer.features == 0,
          layer, "has a number of features out of range");
  require(layer.bias || operation_of(layer.op).kind == Operation::Kind::kLinear, layer,
          "cannot do without its bias");
  layers.push_back(std::move(layer));
  return static_cast<LayerId>(layers.size()) - 1;
}

void Graph::infer_purposes() {
  for (LayerId id = 0; id < std::ssize(layers); ++id) {
    if (operation_of(layers[id].op).parameters) layers[id].purpose = likely_purpose(*this, id);
  }
}

std::vector<Parameter> Graph::parameters() const {
  std::vector<Parameter> all;
  for (LayerId id = 0; id < std::ssize(layers); ++id) {
    const Layer& layer = layers[id];
    const auto parameters = operation_of(layer.op).parameters;
    if (!parameters) continue;
    for (Parameter& parameter : parameters(layer, shape_of(layer.from[0]))) {
      parameter.layer = id;
      parameter.is_hidden = layer.purpose == Purpose::kHidden;
      parameter.is_clipped = layer.clipped;
      all.push_back(std::move(parameter));
    }
  }
  return all;
}

double Graph::weight_count() const {
  double count = 0;
  for (const Parameter& parameter : parameters())
    count +=
        std::accumulate(parameter.shape.begin(), parameter.shape.end(), 1.0, std::multiplies());
  return count;
}

double Graph::operations() const {
  double sum = 0;
  for (const Layer& layer : layers) sum += operations_in(layer);
  return sum;
}

}  // namespace ludus
