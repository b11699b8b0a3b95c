// Which inputs and outputs of an ONNX file are which. onnx_layers.cc translates what lies between.
#include "core/model/import/onnx.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

#include "core/model/export/onnx_signature.h"
#include "core/model/import/onnx_layers.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::onnx_import {
namespace {

using Node = onnx::NodeProto;

std::vector<const onnx::ValueInfoProto*> inputs_of(const File& file) {
  std::vector<const onnx::ValueInfoProto*> inputs;
  for (const onnx::ValueInfoProto& each : file.graph().input()) {
    if (!file.is_constant(each.name())) inputs.push_back(&each);
  }
  return inputs;
}

// Sizes that the file leaves open fit anything.
bool fits(const onnx::ValueInfoProto* given, const Layout::Input& wanted) {
  const auto& sizes = given->type().tensor_type().shape().dim();
  return !sizes.empty() &&
         std::ranges::equal(sizes | std::views::drop(1), onnx_dimensions(wanted.shape),
                            [](const auto& size, std::int64_t extent) {
                              return !size.has_dim_value() || size.dim_value() == extent;
                            });
}

const Encoding& encoding_for(const File& file, const Game& game) {
  const std::string named = file.metadata("encoding");
  std::vector<std::string> options;
  for (const auto& encoding : game.encodings()) {
    const std::vector<Layout::Input>& inputs = encoding->layout().inputs;
    if (!named.empty() && named != encoding->name()) continue;
    if (std::ranges::equal(inputs_of(file), inputs, fits)) return *encoding;
    options.push_back(fmt::format("{} starts with {}", encoding->name(),
                                  fmt::join(onnx_dimensions(inputs[0].shape), "×")));
  }
  throw InputError("its inputs fit no encoding of {}: {}", game.name(),
                   options.empty() ? quote(named) + " is unknown" : join(options, ", "));
}

std::vector<std::string> input_names(const File& file) {
  std::vector<std::string> names;
  for (const onnx::ValueInfoProto* each : inputs_of(file)) names.push_back(each->name());
  return names;
}

class Heads {
 public:
  Heads(const File& file, const Game& game)
      : file_(file),
        model_{&game, &encoding_for(file, game)},
        layers_(file, model_, input_names(file)) {}

  Model run() {
    const auto& outputs = file_.graph().output();
    const bool names_value = std::ranges::count(outputs, "value", &onnx::ValueInfoProto::name) > 0;
    for (const onnx::ValueInfoProto& output : outputs) {
      const Head head = head_for(output.name(), names_value);
      model_.graph.heads.push_back(head);
    }
    check_sizes();
    model_.graph.infer_purposes();
    model_.properties.trained = true;
    return std::move(model_);
  }

 private:
  std::int64_t size_of(LayerId layer) const { return model_.graph.shape_of(layer).size(); }

  // Outputs are known by their names, in any order. Without one that is called "value", the value
  // is known by its size.
  Head head_for(const std::string& name, bool names_value) {
    if (name == "score") return {name, HeadKind::kScore, layers_.flat(name)};
    const std::string plain = file_.before(name, {"Squeeze", "Reshape", "Flatten"});
    if (name == "ownership")
      return {name, HeadKind::kOwnership, layers_.flat(file_.before(name, {"Tanh"}))};
    if (const std::optional<std::string> logits = outcomes_behind(plain))
      return {"value", HeadKind::kValue, layers_.flat(*logits)};
    if (const std::string squashed = file_.before(plain, {"Gather"});
        file_.source(squashed, "Tanh")) {
      const LayerId layer = layers_.flat(file_.before(squashed, {"Tanh"}));
      if (size_of(layer) != 1)
        throw InputError("{} ends in Tanh, so it must be the value, and one number", quote(name));
      return {"value", HeadKind::kValue, layer};
    }
    const LayerId logits = layers_.flat(before_softmax(name));
    if (names_value ? name != "value" : size_of(logits) > 3)
      return {printable(name), HeadKind::kPolicy, logits};
    if (size_of(logits) != 3) throw InputError("its value must end in Tanh, or be three logits");
    return {"value", HeadKind::kValue, logits};
  }

  std::string before_softmax(const std::string& name) const {
    const std::string chances = file_.before(name, {"Log"});
    return file_.before(file_.source(chances, "Softmax") ? chances : name,
                        {"Softmax", "LogSoftmax"});
  }

  // The logits of a win, a draw and a loss, if the value is the chance of the first less that of
  // the last.
  std::optional<std::string> outcomes_behind(const std::string& name) const {
    const Node* mean = file_.source(name, "MatMul");
    if (mean && file_.source(input(*mean, 0), "Softmax")) {
      if (file_.floats(input(*mean, 1)).values != std::vector<float>{1, 0, -1})
        refuse(*mean, "Softmax");
      return before_softmax(input(*mean, 0));
    }
    const Node* difference = file_.source(name, "Sub");
    if (!difference) return std::nullopt;
    const std::string win = chances_behind(input(*difference, 0), 0);
    if (win.empty() || win != chances_behind(input(*difference, 1), 2)) refuse(*difference, "Sub");
    return before_softmax(win);
  }

  // The three chances of which the value is the one at that index; empty if it is anything else.
  std::string chances_behind(const std::string& name, int index) const {
    const Node* pick =
        file_.source(name, "Gather") ? file_.source(name) : file_.source(name, "Slice");
    const bool fits = pick && file_.source(input(*pick, 0), "Softmax") &&
                      file_.selection(*pick, name, 3).indices == Numbers{index};
    return fits ? file_.original(input(*pick, 0)) : "";
  }

  void check_sizes() const {
    const Graph& graph = model_.graph;
    if (graph.layers_of(HeadKind::kValue).size() != 1)
      throw InputError("it must have one value, which ends in Tanh or is three logits");
    const std::int64_t logits = graph.size_of(HeadKind::kPolicy);
    if (const int wanted = model_.encoding->layout().policy_size(); logits != wanted) {
      throw InputError("its policy has {} logits, and the encoding {} of {} has {}", logits,
                       model_.encoding->name(), model_.game->name(), wanted);
    }
  }

  const File& file_;
  Model model_;
  Layers layers_;
};

}  // namespace

std::string game_of(std::string_view bytes) {
  std::string game = File(bytes).metadata("game");
  if (game.empty()) throw InputError("the ONNX file does not name its game; import it with --game");
  return game;
}

Model read(std::string_view bytes, const Game& game) {
  const File file(bytes);
  return Heads(file, game).run();
}

}  // namespace ludus::onnx_import
