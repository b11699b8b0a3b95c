#include "core/model/architecture.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/util/error.h"

namespace ludus {
namespace {

class Builder {
 public:
  Builder(const NetworkSettings& settings, const Layout& layout)
      : settings_(settings), layout_(layout) {
    for (const Layout::Input& input : layout.inputs)
      graph_.add({.name = input.name, .shape = input.shape});
  }

  Graph resnet() {
    if (layout_.inputs.size() != 1 || layout_.policy_planes == 0) {
      throw InputError("a resnet needs an encoding with one input and a policy over whole moves");
    }
    const LayerId features = trunk();
    const bool leela_zero = settings_.heads == "leela-zero";
    head("policy", HeadKind::kPolicy, leela_zero ? dense_policy(features) : cell_policy(features));
    const LayerId planes =
        conv("value.conv", features, leela_zero ? 1 : settings_.value_filters, 1);
    const LayerId summary = settings_.heads == "pooled" ? pool("value", planes) : planes;
    value_heads(dense("value.hidden", summary, leela_zero ? 256 : settings_.hidden));
    if (settings_.ownership)
      head("ownership", HeadKind::kOwnership, projection("ownership", planes, 1));
    return graph_;
  }

  // Joins a pooled board, a sequence of recent moves and a few plain features.
  Graph cnn_gru() {
    if (layout_.inputs.size() != 3 || layout_.policy_heads.empty() || settings_.ownership) {
      throw InputError(
          "a cnn-gru needs an encoding with three inputs and a factored policy, and has no "
          "ownership head");
    }
    const LayerId board = graph_.add({"board.mean", Op::kMean, {trunk()}});
    const LayerId state = graph_.add({"history.gru", Op::kGru, {1}, {.channels = settings_.gru}});
    const LayerId history = dense("history.dense", state, settings_.gru_dense);
    const LayerId features =
        dense("features.out", dense("features.hidden", 2, settings_.mlp_hidden), settings_.mlp_out);
    LayerId joined = graph_.add({"joined", Op::kConcat, {board, history, features}});
    for (int i = 1; i <= settings_.hidden_layers; ++i) {
      joined = graph_.add({.name = fmt::format("hidden{}", i),
                           .op = Op::kDense,
                           .from = {joined},
                           .shape = {.channels = settings_.hidden},
                           .norm = true,
                           .relu = true,
                           .dropout = static_cast<float>(settings_.dropout)});
    }
    for (const auto& [name, size] : layout_.policy_heads)
      head(name, HeadKind::kPolicy, linear(name, joined, size));
    value_heads(joined);
    return graph_;
  }

 private:
  LayerId conv(const std::string& name, LayerId from, int filters, int kernel,
               std::optional<LayerId> skip = {}) {
    Layer layer{name, Op::kConv, {from}, {.channels = filters}, kernel, true, true};
    if (skip) layer.from.push_back(*skip);
    return graph_.add(std::move(layer));
  }
  LayerId projection(const std::string& name, LayerId from, int planes) {
    return graph_.add({name, Op::kConv, {from}, {.channels = planes}});
  }
  LayerId dense(const std::string& name, LayerId from, int width) {
    return graph_.add({.name = name,
                       .op = Op::kDense,
                       .from = {from},
                       .shape = {.channels = width},
                       .relu = true});
  }
  LayerId linear(const std::string& name, LayerId from, int width) {
    return graph_.add({name, Op::kDense, {from}, {.channels = width}});
  }
  LayerId pool(const std::string& name, LayerId from) {
    const LayerId mean = graph_.add({name + ".mean", Op::kMean, {from}});
    const LayerId max = graph_.add({name + ".max", Op::kMax, {from}});
    return graph_.add({name + ".pool", Op::kConcat, {mean, max}});
  }
  void head(const std::string& name, HeadKind kind, LayerId layer) {
    graph_.heads.push_back({name, kind, layer});
  }

  LayerId trunk() {
    const int filters = settings_.filters;
    LayerId x = conv("stem", 0, filters, 3);
    for (int block = 1; block <= settings_.blocks; ++block) {
      const std::string name = fmt::format("block{}", block);
      LayerId inner = conv(name + ".conv1", x, filters, 3);
      if (settings_.pool_every > 0 && block % settings_.pool_every == 0) {
        const LayerId bias = linear(name + ".global", pool(name, inner), filters);
        inner = graph_.add(
            {.name = name + ".informed", .op = Op::kAddBias, .from = {inner, bias}, .relu = true});
      }
      x = conv(name + ".conv2", inner, filters, 3, x);
    }
    return x;
  }

  LayerId cell_policy(LayerId features) {
    const LayerId hidden = conv("policy.conv", features, settings_.filters, 1);
    const LayerId cells = projection("policy.cells", hidden, layout_.policy_planes);
    if (layout_.policy_extras == 0) return cells;
    const LayerId mean = graph_.add({"policy.mean", Op::kMean, {hidden}});
    return graph_.add(
        {"policy", Op::kConcat, {cells, linear("policy.extras", mean, layout_.policy_extras)}});
  }

  LayerId dense_policy(LayerId features) {
    return linear("policy", conv("policy.conv", features, 2, 1), layout_.policy_size());
  }

  void value_heads(LayerId hidden) {
    head("value", HeadKind::kValue, linear("value", hidden, settings_.value == "wdl" ? 3 : 1));
    if (settings_.score) head("score", HeadKind::kScore, linear("score", hidden, 1));
  }

  const NetworkSettings& settings_;
  const Layout& layout_;
  Graph graph_;
};

}  // namespace

int blocks_in(const Graph& graph) {
  return static_cast<int>(std::ranges::count_if(graph.layers, ends_block));
}

Graph build_graph(const NetworkSettings& settings, const Layout& layout) {
  Builder builder(settings, layout);
  return settings.kind == "cnn-gru" ? builder.cnn_gru() : builder.resnet();
}

NetworkSettings settings_behind(const Graph& graph, NetworkSettings settings) {
  std::map<std::string, const Layer*> layers;
  for (const Layer& layer : graph.layers) layers[layer.name] = &layer;
  const auto read_width = [&](const std::string& name, int& width) {
    if (layers.contains(name)) width = layers[name]->shape.channels;
  };
  settings.kind = layers.contains("history.gru") ? "cnn-gru" : "resnet";
  settings.blocks = blocks_in(graph);
  read_width("stem", settings.filters);
  settings.value =
      graph.shape_of(graph.layers_of(HeadKind::kValue)[0]).size() == 3 ? "wdl" : "tanh";
  settings.ownership = !graph.layers_of(HeadKind::kOwnership).empty();
  settings.score = !graph.layers_of(HeadKind::kScore).empty();
  if (settings.pool_every <= settings.blocks) settings.pool_every = 0;
  for (int block = settings.blocks; block > 0; --block) {
    if (layers.contains(fmt::format("block{}.global", block))) settings.pool_every = block;
  }
  if (settings.kind == "cnn-gru") {
    read_width("history.gru", settings.gru);
    read_width("history.dense", settings.gru_dense);
    read_width("features.hidden", settings.mlp_hidden);
    read_width("features.out", settings.mlp_out);
    read_width("hidden1", settings.hidden);
    for (int i = 1; layers.contains(fmt::format("hidden{}", i)); ++i) {
      settings.hidden_layers = i;
      settings.dropout = std::round(layers["hidden1"]->dropout * 1e6) / 1e6;
    }
  } else if (layers.contains("policy.cells")) {
    settings.heads = layers.contains("value.pool") ? "pooled" : "flat";
    read_width("value.conv", settings.value_filters);
    read_width("value.hidden", settings.hidden);
  } else {
    settings.heads = "leela-zero";
  }
  return settings;
}

}  // namespace ludus
