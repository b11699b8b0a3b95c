#include "core/model/graph_json.h"

#include <array>

#include "core/model/model_json.h"
#include "core/model/operations.h"

namespace ludus {
namespace {

using nlohmann::json;

LayerId layer_at(const json& index, const Graph& graph) {
  if (index < 0 || index >= graph.layers.size())
    throw InputError("the architecture names an unknown layer");
  return index.get<LayerId>();
}

Layer read_layer(const json& entry, const Graph& graph) {
  const auto shape = entry.at("shape").get<std::array<int, 3>>();
  Layer layer{.name = entry.at("name"),
              .op = operation_named(entry.at("op").get<std::string>()).op,
              .shape = {shape[0], shape[1], shape[2]},
              .kernel = entry.value("kernel", 1),
              .bias = entry.value("bias", true),
              .dropout = entry.value("rate", 0.0F),
              .tensor_prefix = entry.value("tensors", ""),
              .features = entry.value("features", 0),
              .purpose = parse_choice<Purpose>(entry.value("purpose", "output"), "purpose"),
              .clipped = entry.value("clipped", false)};
  for (const json& source : entry.at("from")) layer.from.push_back(layer_at(source, graph));
  return layer;
}

json entry_of(const Layer& layer) {
  json entry = {{"name", layer.name},
                {"op", operation_of(layer.op).name},
                {"from", layer.from},
                {"shape", {layer.shape.rows, layer.shape.columns, layer.shape.channels}}};
  if (layer.kernel != 1) entry["kernel"] = layer.kernel;
  if (!layer.bias) entry["bias"] = false;
  if (layer.dropout > 0) entry["rate"] = layer.dropout;
  if (!layer.tensor_prefix.empty()) entry["tensors"] = layer.tensor_prefix;
  if (layer.features > 0) entry["features"] = layer.features;
  if (layer.purpose != Purpose::kOutput) entry["purpose"] = name_of(layer.purpose);
  if (layer.clipped) entry["clipped"] = true;
  return entry;
}

}  // namespace

std::string to_json(const Graph& graph) {
  json whole;
  for (const Layer& layer : graph.layers) whole["layers"].push_back(entry_of(layer));
  for (const Head& head : graph.heads)
    whole["heads"].push_back(
        {{"name", head.name}, {"kind", name_of(head.kind)}, {"layer", head.layer}});
  return whole.dump();
}

Graph parse_graph(std::string_view text) {
  try {
    const json whole = parse_model_json(text);
    Graph graph;
    for (const json& entry : whole.at("layers")) graph.add(read_layer(entry, graph));
    for (const json& entry : whole.at("heads")) {
      graph.heads.push_back({entry.at("name"),
                             parse_choice<HeadKind>(entry.at("kind").get<std::string>(), "head"),
                             layer_at(entry.at("layer"), graph)});
    }
    return graph;
  } catch (const json::exception&) {
    throw InputError("the architecture is not readable");
  }
}

}  // namespace ludus
