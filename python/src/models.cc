#include "python/src/models.h"

#include <nanobind/stl/map.h>

#include "core/config/preset_reader.h"
#include "core/game/actions.h"
#include "core/inference/calibration.h"
#include "core/model/export/onnx.h"
#include "core/model/operations.h"
#include "core/util/softmax.h"
#include "core/util/text.h"
#include "python/src/arrays.h"
#include "python/src/long_call.h"

namespace ludus::python {
namespace {

constexpr std::size_t kAtOnce = 16;

using SharedHandle = std::shared_ptr<ModelHandle>;

struct Prediction {
  Array<float> policy;
  Array<float> value;
  std::optional<Array<float>> lead{};
  std::optional<Array<float>> ownership{};
};

// Collects the rows of a Prediction.
class Predictions {
 public:
  explicit Predictions(const Model& model) : model_(model), actions_(*model.game) {}

  void add(const State& state, const Heads& heads) {
    add_policy(state, heads.policy);
    values_.push_back(heads.read_value().mean);
    for (const float share : heads.score)
      leads_.push_back(share * model_.game->traits().grid.cells());
    for (const float logit : heads.ownership) owners_.push_back(std::tanh(logit));
  }

  Prediction finish() {
    const std::size_t count = values_.size();
    const auto [rows, columns] = model_.game->traits().grid;
    Prediction all{
        array_of(std::move(policy_), {count, static_cast<std::size_t>(actions_.count())}),
        array_of(std::move(values_))};
    if (model_.graph.size_of(HeadKind::kScore) > 0) all.lead = array_of(std::move(leads_));
    if (model_.graph.size_of(HeadKind::kOwnership) > 0) {
      all.ownership = array_of(std::move(owners_), {count, static_cast<std::size_t>(rows),
                                                    static_cast<std::size_t>(columns)});
    }
    return all;
  }

 private:
  void add_policy(const State& state, std::span<const float> logits) {
    const std::size_t first = policy_.size();
    policy_.resize(first + actions_.count());
    if (state.outcome()) return;
    MoveList moves;
    state.legal_moves(moves);
    std::vector<float> shares;
    for (const Move move : moves)
      shares.push_back(logit_of(model_.encoding->slots(state, move, Symmetry::kIdentity), logits));
    softmax(shares);
    for (std::size_t i = 0; i < moves.size(); ++i)
      policy_[first + actions_.of(state, moves[i])] = shares[i];
  }

  const Model& model_;
  Actions actions_;
  std::vector<float> policy_;
  std::vector<float> values_;
  std::vector<float> leads_;
  std::vector<float> owners_;
};

Prediction predict(ModelHandle& self, std::vector<GameState> given,
                   std::string_view precision_name) {
  const Model& model = *self.model();
  const Precision precision =
      precision_on({}, parse_choice<Precision>(precision_name, "precision"));
  Positions states;
  for (GameState& each : given) {
    if (each.game != model.game)
      throw InputError("the model is for {}, not {}", model.game->name(), each.game->name());
    states.push_back(std::move(each.state));
  }
  Predictions predictions(model);
  long_call([&](const Cancelled& cancelled) {
    for (std::size_t first = 0; first < states.size() && !cancelled(); first += kAtOnce) {
      const std::span some =
          std::span(states).subspan(first, std::min(kAtOnce, states.size() - first));
      const HeadRows outputs = self.run(encode_all(*model.encoding, some), precision);
      for (std::size_t i = 0; i < some.size(); ++i) predictions.add(*some[i], outputs[i]);
    }
  });
  return predictions.finish();
}

SharedHandle from_bytes(std::string_view bytes, std::optional<GameHandle> game) {
  return std::make_shared<ModelHandle>(
      Model::read(bytes, game ? *game->rules : catalog().game(game_of_model(bytes))));
}

std::map<std::string, Array<float>> weights_of(const ModelHandle& self) {
  std::map<std::string, Array<float>> arrays;
  for (const auto& [name, tensor] : self.model()->weights)
    arrays.emplace(name, array_of(tensor.values, {tensor.shape.begin(), tensor.shape.end()}));
  return arrays;
}

SharedHandle with_weights(const ModelHandle& self,
                          const std::map<std::string, Given<float>>& weights) {
  Model model = *self.model();
  model.calibration.reset();
  model.properties.trained = true;
  for (const auto& [name, array] : weights) {
    if (!model.weights.contains(name)) throw InputError("the model has no tensor {}", quote(name));
    model.weights[name] = {{array.shape_ptr(), array.shape_ptr() + array.ndim()},
                           {array.data(), array.data() + array.size()}};
  }
  model.check();
  return std::make_shared<ModelHandle>(std::move(model));
}

std::vector<nb::dict> layers_of(const ModelHandle& self) {
  if (!self.model()->has_policy())
    throw InputError("an NNUE has no layers here; export it to ONNX");
  std::vector<nb::dict> layers;
  for (const Layer& layer : self.model()->graph.layers) {
    const nb::dict& entry = layers.emplace_back();
    entry["op"] = operation_of(layer.op).name;
    entry["tensors"] = layer.tensor("");
    entry["sources"] = layer.from;
    entry["shape"] = nb::make_tuple(layer.shape.rows, layer.shape.columns, layer.shape.channels);
    entry["kernel"] = layer.kernel;
    entry["bias"] = layer.bias;
    entry["dropout"] = layer.dropout;
  }
  return layers;
}

std::map<std::string, std::vector<LayerId>> heads_of(const ModelHandle& self) {
  const Graph& graph = self.model()->graph;
  return {{"policy", graph.layers_of(HeadKind::kPolicy)},
          {"value", graph.layers_of(HeadKind::kValue)},
          {"score", graph.layers_of(HeadKind::kScore)},
          {"ownership", graph.layers_of(HeadKind::kOwnership)}};
}

void bind_making(nb::class_<ModelHandle>& model) {
  model
      .def_static(
          "load",
          [](const Path& path, std::optional<GameHandle> game) {
            const nb::gil_scoped_release released;
            const std::string bytes = read_model_file(path);
            return at_place(printable(path.string()), [&] { return from_bytes(bytes, game); });
          },
          "path"_a, "game"_a = nb::none(),
          "Loads a file, a run folder's best model, or one that ships, such as 'go9'.\n\n"
          "The file may be KataGo's, Leela Zero's or ONNX. `game` chooses another size of board.")
      .def_static(
          "untrained",
          [](GameHandle game, std::uint64_t seed, const nb::kwargs& settings) {
            Preset preset;
            apply_overrides(preset, overrides_of("network", settings));
            return std::make_shared<ModelHandle>(
                Model::untrained(*game.rules, preset.network, seed));
          },
          "game"_a, "seed"_a = 0, "network"_a,
          "Takes a preset's `network` settings, such as blocks=4.")
      .def("with_weights", with_weights, "weights"_a, "A copy in which these tensors are replaced.")
      .def(
          "save",
          [](const ModelHandle& self, const Path& path) {
            replace_file(path, path.extension() == ".onnx" ? to_onnx(*self.model())
                                                           : self.model()->serialize());
          },
          "path"_a, "Writes a model file, or ONNX if the name ends in .onnx.")
      .def("__getstate__",
           [](const ModelHandle& self) {
             const std::string bytes = self.model()->serialize();
             return nb::bytes(bytes.data(), bytes.size());
           })
      .def("__setstate__", [](ModelHandle& self, const nb::bytes& bytes) {
        new (&self) ModelHandle(*from_bytes({bytes.c_str(), bytes.size()}, {})->model());
      });
}

}  // namespace

HeadRows ModelHandle::run(std::span<const float> inputs, Precision precision) {
  const std::scoped_lock lock(mutex_);
  std::unique_ptr<InferenceBatch>& batch = batches_[precision];
  if (!batch)
    batch = make_backend(model_, precision, {}, {.score = true, .ownership = true})
                ->make_batch(kAtOnce);
  return batch->evaluate(inputs);
}

void bind_models(nb::module_& module) {
  constexpr auto kShared = nb::rv_policy::reference;
  nb::class_<Prediction>(module, "Prediction",
                         "Arrays with a row for each state, for its side to move.")
      .def_ro("policy", &Prediction::policy, kShared,
              "Each action's probability; 0 where it is illegal.")
      .def_ro("value", &Prediction::value, kShared, "From -1 for a loss to 1 for a win.")
      .def_ro("lead", &Prediction::lead, kShared, "In points, if the model predicts it.")
      .def_ro("ownership", &Prediction::ownership, kShared,
              "Of each cell, from -1 to 1, if the model predicts it.");
  nb::class_<ModelHandle> model(module, "Model", "A network with its weights. It never changes.");
  bind_making(model);
  model
      .def("predict", predict, "states"_a, "precision"_a = "fp32",
           "Runs the network on the states.")
      .def_prop_ro("game", [](const ModelHandle& self) { return GameHandle{self.model()->game}; })
      .def_prop_ro("encoding",
                   [](const ModelHandle& self) { return self.model()->encoding->name(); })
      .def_prop_ro("step", [](const ModelHandle& self) { return self.model()->step; })
      .def_prop_ro("parameters",
                   [](const ModelHandle& self) { return self.model()->parameter_count(); })
      .def_prop_ro("weights", weights_of, nb::rv_policy::move, "A copy of each tensor, by name.")
      .def_prop_ro("layers", layers_of, "The graph's operations, each after its sources.")
      .def_prop_ro("heads", heads_of, "The indices of the layers that are each kind of output.");
}

}  // namespace ludus::python
