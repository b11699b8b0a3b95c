#include "core/model/architecture.h"

#include <algorithm>

#include "core/model/graph_builder.h"
#include "core/model/nnue.h"
#include "core/model/operations.h"
#include "core/util/error.h"

namespace ludus {
namespace {

class ArchitectureBuilder {
 public:
  ArchitectureBuilder(const NetworkSettings& settings, const Layout& layout)
      : settings_(settings),
        layout_(layout),
        activation_(operation_named(name_of(settings.activation)).op) {
    for (const Layout::Input& input : layout.inputs)
      graph_.add({.name = input.name, .shape = input.shape});
  }

  Graph resnet() {
    if (layout_.inputs.size() > 2 || layout_.policy_planes == 0) {
      throw InputError("a resnet needs an encoding with one board and a policy over whole moves");
    }
    const LayerId features = trunk();
    const bool leela_zero = settings_.heads == HeadStyle::kLeelaZero;
    head("policy", HeadKind::kPolicy, leela_zero ? dense_policy(features) : cell_policy(features));
    const LayerId planes =
        conv("value.conv", features, leela_zero ? 1 : settings_.value_filters, 1);
    const LayerId summary = settings_.heads == HeadStyle::kPooled ? pool("value", planes) : planes;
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
    const LayerId cells = trunk();
    const LayerId board = graph_.add({"board.mean", Op::kMean, {cells}});
    const LayerId state = graph_.add({"history.gru", Op::kGru, {1}, {.channels = settings_.gru}});
    const LayerId history = dense("history.dense", state, settings_.gru_dense);
    const LayerId features =
        dense("features.out", dense("features.hidden", 2, settings_.mlp_hidden), settings_.mlp_out);
    LayerId joined = graph_.add({"joined", Op::kConcat, {board, history, features}});
    for (int i = 1; i <= settings_.hidden_layers; ++i) {
      const std::string name = fmt::format("hidden{}", i);
      joined =
          ops_.norm(name, as_hidden(ops_.dense(name, joined, settings_.hidden, /*bias=*/false)));
      joined = ops_.dropout(name, activate(name, joined), static_cast<float>(settings_.dropout));
    }
    for (const auto& [name, size] : layout_.policy_heads)
      head(name, HeadKind::kPolicy, factored_head(name, size, joined, cells));
    value_heads(joined);
    return graph_;
  }

 private:
  int channels(LayerId x) const { return graph_.shape_of(x).channels; }
  LayerId activate(const std::string& name, LayerId x) {
    return ops_.activate(name, x, activation_);
  }
  LayerId as_hidden(LayerId x) { return ops_.as(Purpose::kHidden, x); }
  LayerId conv_norm(const std::string& name, LayerId x, int filters, int kernel) {
    return ops_.norm(name, as_hidden(ops_.conv(name, x, filters, kernel, /*bias=*/false)));
  }
  LayerId conv(const std::string& name, LayerId x, int filters, int kernel) {
    return activate(name, conv_norm(name, x, filters, kernel));
  }
  LayerId projection(const std::string& name, LayerId x, int planes) {
    return ops_.conv(name, x, planes, 1);
  }
  LayerId linear(const std::string& name, LayerId x, int width) {
    return ops_.dense(name, x, width);
  }
  LayerId dense(const std::string& name, LayerId x, int width) {
    return activate(name, as_hidden(linear(name, x, width)));
  }

  LayerId pool(const std::string& name, LayerId from) {
    const LayerId mean = graph_.add({name + ".mean", Op::kMean, {from}});
    const LayerId max = graph_.add({name + ".max", Op::kMax, {from}});
    return graph_.add({name + ".pool", Op::kConcat, {mean, max}});
  }
  void head(const std::string& name, HeadKind kind, LayerId layer) {
    graph_.heads.push_back({name, kind, layer});
  }

  // With global pooling, each channel gets a bias that depends on the whole board.
  LayerId first_half(const std::string& block, LayerId x, bool pools) {
    const LayerId y = conv(block + ".conv1", x, channels(x), 3);
    if (!pools) return y;
    const LayerId bias = linear(block + ".global", pool(block, y), channels(x));
    return activate(block + ".informed", graph_.add({block + ".informed", Op::kAdd, {y, bias}}));
  }

  LayerId branch_end(const std::string& block, LayerId x, int filters, int kernel) {
    return ops_.as(Purpose::kBranchEnd, conv_norm(block + ".conv2", x, filters, kernel));
  }

  LayerId add_skip(const std::string& block, LayerId branch, LayerId skip) {
    return activate(block + ".conv2", ops_.add(block + ".conv2", branch, skip));
  }

  LayerId plain_block(const std::string& name, LayerId x, bool pools) {
    return add_skip(name, branch_end(name, first_half(name, x, pools), channels(x), 3), x);
  }

  // The branch's channels are scaled by gates that see the whole board (Hu and others, 2018).
  LayerId squeeze_excitation_block(const std::string& name, LayerId x, bool pools) {
    const LayerId y = branch_end(name, first_half(name, x, pools), channels(x), 3);
    const LayerId means = graph_.add({name + ".squeeze.mean", Op::kMean, {y}});
    const LayerId hidden = dense(name + ".squeeze", means, (channels(x) + 3) / 4);
    const LayerId gates = ops_.activate(
        name + ".excite", linear(name + ".excite", hidden, channels(x)), Op::kSigmoid);
    return add_skip(name, ops_.multiply(name + ".excite", y, gates), x);
  }

  // Two plain blocks of half the width, inside a third (as in KataGo).
  LayerId nested_bottleneck_block(const std::string& name, LayerId x, bool pools) {
    LayerId y = conv(name + ".conv1", x, (channels(x) + 1) / 2, 1);
    y = plain_block(name + ".inner1", y, pools);
    y = plain_block(name + ".inner2", y, false);
    return add_skip(name, branch_end(name, y, channels(x), 1), x);
  }

  LayerId block(const std::string& name, LayerId x, bool pools) {
    if (settings_.block == BlockKind::kSqueezeExcitation)
      return squeeze_excitation_block(name, x, pools);
    if (settings_.block == BlockKind::kNestedBottleneck)
      return nested_bottleneck_block(name, x, pools);
    return plain_block(name, x, pools);
  }

  // An encoding's second input has numbers that apply to the whole board, such as komi.
  LayerId stem() {
    if (layout_.inputs.size() != 2) return conv("stem", 0, settings_.filters, 3);
    const LayerId planes = conv_norm("stem", 0, settings_.filters, 3);
    return activate("stem", ops_.add("stem", planes, linear("stem.numbers", 1, settings_.filters)));
  }

  LayerId trunk() {
    LayerId x = stem();
    for (int i = 1; i <= settings_.blocks; ++i)
      x = block(fmt::format("block{}", i), x,
                settings_.pool_every > 0 && i % settings_.pool_every == 0);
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

  // A mean over the board forgets where things are. So in an encoding whose heads are in the order
  // of the cells, each cell adds a logit of its own.
  LayerId factored_head(const std::string& name, int size, LayerId joined, LayerId cells) {
    const LayerId logits = linear(name, joined, size);
    if (!layout_.heads_follow_cells || size != graph_.shape_of(cells).cells()) return logits;
    const LayerId own = projection(name + ".cells", cells, 1);
    return ops_.add(name, graph_.add({name + ".flat", Op::kConcat, {own}}), logits);
  }

  LayerId dense_policy(LayerId features) {
    return linear("policy", conv("policy.conv", features, 2, 1), layout_.policy_size());
  }

  void value_heads(LayerId hidden) {
    head("value", HeadKind::kValue,
         linear("value", hidden, settings_.value == ValueHead::kWdl ? 3 : 1));
    if (settings_.score) head("score", HeadKind::kScore, linear("score", hidden, 1));
  }

  const NetworkSettings& settings_;
  const Layout& layout_;
  Op activation_;
  Graph graph_;
  GraphBuilder ops_{graph_};
};

}  // namespace

Graph build_graph(const NetworkSettings& settings, const Layout& layout) {
  if (settings.kind == NetworkKind::kNnue) return nnue::build_graph(layout, settings.hidden);
  ArchitectureBuilder builder(settings, layout);
  return settings.kind == NetworkKind::kCnnGru ? builder.cnn_gru() : builder.resnet();
}

}  // namespace ludus
