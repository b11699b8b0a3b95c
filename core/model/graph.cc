#include "core/model/graph.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <numeric>

#include "core/model/model_json.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::array<std::string_view, 8> kOpNames = {"input", "conv",     "dense",  "mean",
                                                      "max",   "add_bias", "concat", "gru"};
constexpr std::array<std::string_view, 4> kHeadNames = {"policy", "value", "ownership", "score"};

constexpr int kMostLayers = 1000;
constexpr int kLongestSide = 64;
constexpr int kMostChannels = 1 << 16;
constexpr int kLargestTensor = 1 << 20;

void require(bool condition, const Layer& layer, std::string_view problem) {
  if (!condition) throw InputError("layer {} {}", quote(layer.name), problem);
}

Shape infer_shape(const Layer& layer, const std::vector<Shape>& sources) {
  const auto expect = [&](bool fits) { require(fits, layer, "does not fit its sources"); };
  const int width = layer.shape.channels;
  expect(sources.empty() == (layer.op == Op::kInput));
  switch (layer.op) {
    case Op::kInput:
      return layer.shape;
    case Op::kConv: {
      const Shape shape{sources[0].rows, sources[0].columns, width};
      expect(sources.size() == 1 || (sources.size() == 2 && sources[1] == shape));
      return shape;
    }
    case Op::kDense:
    case Op::kGru:
      expect(sources.size() == 1);
      return {.channels = width};
    case Op::kMean:
    case Op::kMax:
      expect(sources.size() == 1);
      return {.channels = sources[0].channels};
    case Op::kAddBias:
      expect(sources.size() == 2 && sources[1] == Shape{.channels = sources[0].channels});
      return sources[0];
    case Op::kConcat:
      break;
  }
  expect(sources.size() <= 16);
  Shape joined;
  for (const Shape& source : sources) joined.channels += source.size();
  return joined;
}

template <typename Enum, std::size_t kCount>
Enum named(const std::array<std::string_view, kCount>& names, const std::string& name) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) throw InputError("the architecture uses the unknown {}", quote(name));
  return static_cast<Enum>(found - names.begin());
}

Layer layer_from(const nlohmann::json& json) {
  const auto shape = json.at("shape").get<std::array<int, 3>>();
  return {.name = json.at("name"),
          .op = named<Op>(kOpNames, json.at("op")),
          .from = json.at("from"),
          .shape = {shape[0], shape[1], shape[2]},
          .kernel = json.value("kernel", 1),
          .norm = json.value("norm", false),
          .relu = json.value("relu", false),
          .dropout = json.value("dropout", 0.0F)};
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
  const Shape& shape = layer.shape = infer_shape(layer, sources);
  require(std::min({shape.rows, shape.columns, shape.channels}) > 0 &&
              std::max(shape.rows, shape.columns) <= kLongestSide &&
              shape.channels <= kMostChannels && shape.size() <= kLargestTensor,
          layer, "has a size out of range");
  require(layer.kernel % 2 == 1 && layer.kernel <= (layer.op == Op::kConv ? 7 : 1), layer,
          "has a bad kernel size");
  require(layer.dropout >= 0 && layer.dropout < 1, layer, "has a dropout out of range");
  require(layer.op == Op::kConv || layer.op == Op::kDense ||
              (!layer.norm && (!layer.relu || layer.op == Op::kAddBias)),
          layer, "cannot have a norm or a ReLU");
  layers.push_back(std::move(layer));
  return static_cast<LayerId>(layers.size()) - 1;
}

std::vector<Parameter> Graph::parameters() const {
  using enum Parameter::Role;
  std::vector<Parameter> all;
  for (LayerId id = 0; id < std::ssize(layers); ++id) {
    const Layer& layer = layers[id];
    if (layer.op != Op::kConv && layer.op != Op::kDense && layer.op != Op::kGru) continue;
    const auto has = [&](const char* part, std::vector<std::int64_t> shape, Parameter::Role role) {
      all.push_back({layer.name + part, std::move(shape), role, id});
    };
    const Shape& source = shape_of(layer.from[0]);
    const int width = layer.shape.channels;
    if (layer.op == Op::kGru) {
      has(".weight_ih", {3 * width, source.channels}, kWeight);
      has(".weight_hh", {3 * width, width}, kWeight);
      has(".bias_ih", {3 * width}, kBias);
      has(".bias_hh", {3 * width}, kBias);
      continue;
    }
    if (layer.op == Op::kConv)
      has(".weight", {width, source.channels, layer.kernel, layer.kernel}, kWeight);
    if (layer.op == Op::kDense) has(".weight", {width, source.size()}, kWeight);
    has(".bias", {width}, kBias);
    if (layer.norm) {
      has(".scale", {width}, kScale);
      has(".mean", {width}, kMean);
      has(".variance", {width}, kVariance);
    }
  }
  return all;
}

double Graph::operations_in(const Layer& layer) const {
  if (layer.op != Op::kConv && layer.op != Op::kDense) return 0;
  return 2.0 * layer.shape.channels * shape_of(layer.from[0]).size() * layer.kernel * layer.kernel;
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

std::string Graph::to_json() const {
  nlohmann::json json;
  for (const Layer& layer : layers) {
    nlohmann::json& entry = json["layers"].emplace_back();
    entry = {{"name", layer.name},
             {"op", kOpNames[static_cast<int>(layer.op)]},
             {"from", layer.from},
             {"shape", {layer.shape.rows, layer.shape.columns, layer.shape.channels}}};
    if (layer.kernel != 1) entry["kernel"] = layer.kernel;
    if (layer.norm) entry["norm"] = true;
    if (layer.relu) entry["relu"] = true;
    if (layer.dropout > 0) entry["dropout"] = layer.dropout;
  }
  for (const Head& head : heads) {
    json["heads"].push_back({{"name", head.name},
                             {"kind", kHeadNames[static_cast<int>(head.kind)]},
                             {"layer", head.layer}});
  }
  return json.dump();
}

Graph Graph::from_json(std::string_view text) {
  try {
    const auto json = parse_model_json(text);
    Graph graph;
    for (const auto& entry : json.at("layers")) graph.add(layer_from(entry));
    for (const auto& entry : json.at("heads")) {
      const Head& head = graph.heads.emplace_back(
          Head{entry.at("name"), named<HeadKind>(kHeadNames, entry.at("kind")), entry.at("layer")});
      if (head.layer < 0 || head.layer >= std::ssize(graph.layers)) {
        throw InputError("head {} has no layer", quote(head.name));
      }
    }
    return graph;
  } catch (const nlohmann::json::exception&) {
    throw InputError("the architecture is not readable");
  }
}

}  // namespace ludus
