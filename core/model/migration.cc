#include "core/model/migration.h"

#include <cmath>

#include "core/model/graph_json.h"
#include "core/model/model.h"
#include "core/model/model_json.h"
#include "core/model/nnue.h"
#include "core/util/text.h"

namespace ludus {
namespace {

using nlohmann::json;

// Version 2 has one operation for all activations. In version 1 an entry may also carry a norm, a
// skip, a ReLU and a dropout, which become layers. `outputs` has the last layer of each entry.
void expand(json entry, const json& outputs, json& layers) {
  const std::string name = entry.at("name");
  const json original = entry;
  if (entry.at("op") == "add_bias") entry["op"] = "add";
  if (entry.at("op") == "activation") entry["op"] = entry.value("activation", "relu");
  if (entry.value("norm", false)) entry["bias"] = false;
  json& from = entry.at("from");
  for (json& source : from) source = outputs.at(source.get<std::size_t>());
  const json skip = entry.at("op") == "conv" && from.size() == 2 ? from.at(1) : json();
  if (!skip.is_null()) from.erase(1);
  layers.push_back(std::move(entry));
  const auto follow = [&](const char* ending, const char* op) -> json& {
    return layers.emplace_back(json{{"name", name + ending},
                                    {"op", op},
                                    {"from", json::array({layers.size() - 1})},
                                    {"shape", original.at("shape")}});
  };
  if (original.value("norm", false)) follow(".norm", "norm")["tensors"] = name;
  if (!skip.is_null()) follow(".add", "add")["from"].push_back(skip);
  if (original.value("relu", false)) follow(".activation", "relu");
  if (original.contains("dropout")) follow(".dropout", "dropout")["rate"] = original["dropout"];
}

Graph read_graph(std::string_view text, json& outputs) {
  try {
    json whole = parse_model_json(text);
    json layers = json::array();
    for (const json& entry : whole.at("layers")) {
      expand(entry, outputs, layers);
      outputs.push_back(layers.size() - 1);
    }
    whole["layers"] = std::move(layers);
    for (json& head : whole.at("heads"))
      head["layer"] = outputs.at(head.at("layer").get<std::size_t>());
    return parse_graph(whole.dump());
  } catch (const json::exception&) {
    throw InputError("the architecture is not readable");
  }
}

// After the checksum and the drift, it has a peak for each entry and needs one for each layer.
std::string calibration_by_layer(std::string_view text, const json& outputs, const Graph& graph) {
  const std::vector<std::string_view> words = split(text);
  if (words.size() != 2 + outputs.size()) return "";
  std::vector peaks(graph.layers.size(), fmt::format("{}", kSmallestPeak));
  for (std::size_t i = 0; i < outputs.size(); ++i) peaks[outputs[i]] = words[2 + i];
  return fmt::format("{} {} {}", words[0], words[1], join(peaks, " "));
}

// Model::from_file drops the result if it does not build the graph.
NetworkSettings settings_behind(const Graph& graph) {
  NetworkSettings settings{.blocks = 0};
  std::map<std::string, const Layer*> layers;
  for (const Layer& layer : graph.layers) layers[layer.name] = &layer;
  const auto read_width = [&](const std::string& name, int& width) {
    if (layers.contains(name)) width = std::min(layers[name]->shape.channels, 10'000);
  };
  if (layers.contains(nnue::kHiddenLayer)) {
    settings.kind = NetworkKind::kNnue;
    read_width(nnue::kHiddenLayer, settings.hidden);
    return settings;
  }
  settings.kind = layers.contains("history.gru") ? NetworkKind::kCnnGru : NetworkKind::kResnet;
  while (layers.contains(fmt::format("block{}.conv2", settings.blocks + 1))) ++settings.blocks;
  read_width("stem", settings.filters);
  if (std::ranges::count(graph.layers, Op::kSilu, &Layer::op) > 0)
    settings.activation = Activation::kSilu;
  if (std::ranges::count(graph.layers, Op::kMish, &Layer::op) > 0)
    settings.activation = Activation::kMish;
  if (layers.contains("block1.squeeze")) settings.block = BlockKind::kSqueezeExcitation;
  if (layers.contains("block1.inner1.conv1")) settings.block = BlockKind::kNestedBottleneck;
  settings.value = graph.size_of(HeadKind::kValue) == 3 ? ValueHead::kWdl : ValueHead::kTanh;
  settings.ownership = !graph.layers_of(HeadKind::kOwnership).empty();
  settings.score = !graph.layers_of(HeadKind::kScore).empty();
  for (int block = settings.blocks; block > 0; --block) {
    if (layers.contains(fmt::format("block{}.global", block)) ||
        layers.contains(fmt::format("block{}.inner1.global", block)))
      settings.pool_every = block;
  }
  if (settings.kind == NetworkKind::kCnnGru) {
    read_width("history.gru", settings.gru);
    read_width("history.dense", settings.gru_dense);
    read_width("features.hidden", settings.mlp_hidden);
    read_width("features.out", settings.mlp_out);
    read_width("hidden1", settings.hidden);
    for (int i = 1; layers.contains(fmt::format("hidden{}", i)); ++i) settings.hidden_layers = i;
    const auto dropout = layers.find("hidden1.dropout");
    settings.dropout =
        dropout == layers.end() ? 0 : std::round(dropout->second->dropout * 1e6) / 1e6;
  } else if (layers.contains("policy.cells")) {
    settings.heads = layers.contains("value.pool") ? HeadStyle::kPooled : HeadStyle::kFlat;
    read_width("value.conv", settings.value_filters);
    read_width("value.hidden", settings.hidden);
  } else {
    settings.heads = HeadStyle::kLeelaZero;
  }
  return settings;
}

bool has_nonzero(const Tensors& tensors, std::string_view ending) {
  return std::ranges::any_of(tensors, [&](const auto& tensor) {
    return tensor.first.ends_with(ending) &&
           std::ranges::any_of(tensor.second.values, [](float value) { return value != 0; });
  });
}

ModelProperties properties_behind(const TensorFile& file, const Graph& graph) {
  const bool has_steps = file.entry("step") != "0";
  ModelProperties properties;
  if (file.metadata.contains("imported_from")) {
    properties = ModelProperties::of_go_program();
    properties.lead_assumes_result =
        file.entry("imported_from").starts_with("KataGo") && !has_steps;
  }
  const std::string& game = file.entry("game");
  if (file.metadata.contains("teacher") && game.starts_with("go") &&
      parse_number<int>(game.substr(2)))
    properties.search.emplace();
  properties.network = settings_behind(graph);
  // Python saves a model that it has trained as step 0, but only an untrained one has no biases.
  properties.trained |= has_steps || has_nonzero(file.tensors, ".bias");
  if (properties.network->kind == NetworkKind::kNnue) {
    properties.precision = Precision::kInt16;
    properties.trained = has_nonzero(file.tensors, std::string(nnue::kOutputLayer) + ".weight");
  }
  return properties;
}

}  // namespace

void migrate_model(TensorFile& file) {
  if (file.entry("format_version") == std::to_string(kModelVersion)) return;
  json outputs = json::array();
  Graph graph = read_graph(file.entry("architecture"), outputs);
  const ModelProperties properties = properties_behind(file, graph);
  graph.infer_purposes();
  if (properties.network->kind == NetworkKind::kNnue) nnue::state_purposes(graph);
  properties.write(file.metadata);
  file.metadata["architecture"] = to_json(graph);
  if (file.metadata.contains("int8"))
    file.metadata["int8"] = calibration_by_layer(file.entry("int8"), outputs, graph);
  if (!file.metadata.contains("split")) file.metadata["split"] = "1";
  file.metadata["format_version"] = std::to_string(kModelVersion);
}

}  // namespace ludus
