#include "core/model/model.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/model/architecture.h"
#include "core/model/graph_json.h"
#include "core/model/import/foreign.h"
#include "core/model/import/onnx.h"
#include "core/model/migration.h"
#include "core/model/nnue.h"
#include "core/util/error.h"
#include "core/util/random.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::string_view kFormat = "ludus-model";

TensorFile open_model(std::string_view bytes) {
  TensorFile file = TensorFile::parse(bytes);
  file.expect_format(kFormat, kModelVersion);
  return file;
}

Tensor initial_value(const Parameter& parameter, Rng& rng) {
  std::int64_t count = 1;
  for (const std::int64_t extent : parameter.shape) count *= extent;
  Tensor tensor{parameter.shape, std::vector(count, static_cast<float>(parameter.initial))};
  if (parameter.role != Parameter::Role::kWeight) return tensor;
  for (float& weight : tensor.values)
    weight = static_cast<float>(parameter.initial * (2 * rng.unit() - 1));
  return tensor;
}

bool builds(const NetworkSettings& settings, const Model& model) {
  try {
    return build_graph(settings, model.encoding->layout()) == model.graph;
  } catch (const InputError&) {
    return false;
  }
}

bool fits(const Graph& graph, const Layout& layout) {
  if (!layout.has_policy()) return nnue::width_of(graph, layout).has_value();
  std::vector<Shape> inputs;
  for (const Layer& layer : graph.layers) {
    if (layer.op == Op::kInput) inputs.push_back(layer.shape);
    // Their sources must be indices that are in range, which only a sparse encoding gives.
    if (layer.op == Op::kEmbedding || layer.op == Op::kSelect) return false;
  }
  const std::int64_t value = graph.size_of(HeadKind::kValue);
  const std::int64_t ownership = graph.size_of(HeadKind::kOwnership);
  return std::ranges::equal(inputs, layout.inputs, {}, {}, &Layout::Input::shape) &&
         graph.size_of(HeadKind::kPolicy) == layout.policy_size() &&
         graph.layers_of(HeadKind::kValue).size() == 1 && (value == 1 || value == 3) &&
         (ownership == 0 || ownership == inputs[0].cells()) && graph.size_of(HeadKind::kScore) <= 1;
}

// The checksum of the weights that it was made for, the drift, then the peaks.
std::string to_text(const Calibration& calibration, const Tensors& weights) {
  return fmt::format("{} {} {}", checksum_of(weights), calibration.drift,
                     fmt::join(calibration.peaks, " "));
}

std::optional<Calibration> read_calibration(std::string_view text, const Model& model) {
  const std::vector<std::string_view> words = split(text);
  if (words.size() != 2 + model.graph.layers.size() || words[0] != checksum_of(model.weights))
    return std::nullopt;
  Calibration calibration{.drift = parse_number<float>(words[1]).value_or(1)};
  for (const std::string_view word : std::span(words).subspan(2))
    calibration.peaks.push_back(parse_number<float>(word).value_or(0));
  if (std::ranges::min(calibration.peaks) < kSmallestPeak) return std::nullopt;
  return calibration;
}

// The size of the board of the game with that name, if it is of this game's family.
std::optional<int> size_within_family(std::string_view name, const Game& game) {
  const std::string_view family = game.traits().family;
  if (family.empty() || !name.starts_with(family)) return std::nullopt;
  return parse_number<int>(name.substr(family.size()));
}

// The same layers on other inputs. Nothing if that would change the shape of a weight.
std::optional<Graph> stretched(const Graph& graph, const Layout& layout) {
  Graph other{{.heads = graph.heads}};
  auto input = layout.inputs.begin();
  for (Layer layer : graph.layers) {
    if (layer.op == Op::kInput && input != layout.inputs.end()) layer.shape = (input++)->shape;
    other.add(std::move(layer));
  }
  const bool same = std::ranges::equal(graph.parameters(), other.parameters(), {},
                                       &Parameter::shape, &Parameter::shape);
  return same ? std::optional(other) : std::nullopt;
}

}  // namespace

Model Model::untrained(const Game& game, const NetworkSettings& settings, std::uint64_t seed) {
  const Encoding& encoding = game.encoding(settings.encoding);
  Model model{&game, &encoding, build_graph(settings, encoding.layout())};
  if (model.graph.weight_count() * sizeof(float) > kLargestTensorFile) {
    throw InputError(
        "the network would have {:.0f} million weights, more than a model file of {} GiB holds; "
        "lower network.filters, network.blocks or network.hidden",
        model.graph.weight_count() / 1e6, kLargestTensorFile >> 30);
  }
  model.properties.network = settings;
  if (!model.has_policy()) model.properties.precision = Precision::kInt16;
  model.randomize(seed);
  return model;
}

void Model::randomize(std::uint64_t seed) {
  Rng rng(seed);
  weights.clear();
  for (const Parameter& parameter : graph.parameters())
    weights[parameter.name] = initial_value(parameter, rng);
}

Model Model::from_file(TensorFile file, const Game& game) {
  if (file.entry("game") != game.name()) {
    throw InputError("the model is for {}, not {}", printable(file.entry("game")), game.name());
  }
  migrate_model(file);
  Model model{&game, &game.encoding(file.entry("encoding")),
              parse_graph(file.entry("architecture"))};
  model.step = parse_number<std::uint64_t>(file.entry("step")).value_or(0);
  for (const Parameter& parameter : model.graph.parameters())
    model.weights.insert(file.tensors.extract(parameter.name));
  model.check();
  model.properties = ModelProperties::read(file.metadata);
  if (auto& network = model.properties.network; network && !builds(*network, model))
    network.reset();
  if (file.metadata.contains("imported_from")) model.imported_from = file.entry("imported_from");
  if (file.metadata.contains("teacher")) model.teacher = file.entry("teacher");
  if (file.entry("split") == "1") model.split_rule = SplitRule::kExactMoves;
  if (file.metadata.contains("int8"))
    model.calibration = read_calibration(file.entry("int8"), model);
  return model;
}

void Model::check() const {
  if (!fits(graph, encoding->layout()))
    throw InputError("its architecture does not fit its encoding");
  for (const Parameter& parameter : graph.parameters()) {
    const auto found = weights.find(parameter.name);
    if (found == weights.end() || found->second.shape != parameter.shape) {
      throw InputError("damaged: tensor {} is missing or has the wrong shape",
                       quote(parameter.name));
    }
    if (parameter.role == Parameter::Role::kVariance &&
        std::ranges::min(found->second.values) < 0) {
      throw InputError("damaged: tensor {} is negative", quote(parameter.name));
    }
  }
  if (!all_finite(weights, kLargestSoundWeight))
    throw InputError("damaged: a weight is not finite, or is beyond {:g}", kLargestSoundWeight);
}

Model Model::read(std::string_view bytes, const Game& game) {
  if (foreign_format(bytes)) return import_model(bytes, game);
  TensorFile file = open_model(bytes);
  if (file.entry("game") != game.name() && size_within_family(file.entry("game"), game)) {
    migrate_model(file);
    if (const auto graph = stretched(parse_graph(file.entry("architecture")),
                                     game.encoding(file.entry("encoding")).layout())) {
      file.metadata["game"] = game.name();
      file.metadata["architecture"] = to_json(*graph);
    }
  }
  return from_file(std::move(file), game);
}

std::optional<Model> Model::stretched_to(const Game& other) const {
  if (!size_within_family(game->name(), other)) return std::nullopt;
  const Encoding& inputs = other.encoding(encoding->name());
  std::optional<Graph> resized = stretched(graph, inputs.layout());
  if (!resized) return std::nullopt;
  Model model = *this;
  model.game = &other;
  model.encoding = &inputs;
  model.graph = std::move(*resized);
  return model;
}

Model Model::parse(std::string_view bytes, const Game& game) {
  return from_file(open_model(bytes), game);
}

Model Model::load(const Path& path, const Game& game) {
  const std::string bytes = read_model_file(path);
  return at_place(printable(path.string()), [&] { return read(bytes, game); });
}

TensorFile Model::to_file() const {
  TensorFile file{{{"game", game->name()},
                   {"encoding", encoding->name()},
                   {"architecture", to_json(graph)},
                   {"step", std::to_string(step)},
                   {"split", std::to_string(static_cast<int>(split_rule))}},
                  weights};
  if (calibration) file.metadata["int8"] = to_text(*calibration, weights);
  if (!imported_from.empty()) file.metadata["imported_from"] = imported_from;
  if (!teacher.empty()) file.metadata["teacher"] = teacher;
  properties.write(file.metadata);
  file.set_format(kFormat, kModelVersion);
  return file;
}

std::uint64_t Model::parameter_count() const {
  std::uint64_t count = 0;
  for (const auto& [name, tensor] : weights) count += tensor.values.size();
  return count;
}

std::optional<std::string> shipped_model_for(const Game& game) {
  std::optional<std::string> nearest;
  // A network copes better with a smaller board than with a larger one.
  const auto distance = [&](const std::string& name) {
    const int excess = *size_within_family(name, game) - game.traits().grid.rows;
    return excess < 0 ? -3 * excess : excess;
  };
  for (const auto& [file, bytes] : shipped_models()) {
    std::string name = Path(file).stem();
    if (name == game.name()) return name;
    if (size_within_family(name, game) && (!nearest || distance(name) < distance(*nearest)))
      nearest = name;
  }
  return nearest;
}

std::string read_model_file(const Path& path) {
  const Path file = is_directory(path) ? path / kBestModelFile : path;
  for (const EmbeddedFiles* shipped : {&shipped_models(), &shipped_anchors()}) {
    const auto found = shipped->find(path.string() + ".safetensors");
    if (found != shipped->end() && !exists(file)) return std::string(found->second);
  }
  std::string bytes = read_file(file, kLargestTensorFile);
  if (foreign_format(bytes) != "onnx") return bytes;
  return at_place(printable(file.string()), [&] {
    return onnx_import::self_contained(std::move(bytes), file.parent_path());
  });
}

Origin origin_of(std::string_view bytes) {
  if (foreign_format(bytes)) return Origin::kImported;
  try {
    TensorFile file = TensorFile::parse(bytes);
    if (file.entry("step") != "0") return Origin::kTrained;
    migrate_model(file);
    if (file.metadata.contains("imported_from")) return Origin::kImported;
    return ModelProperties::read(file.metadata).trained ? Origin::kTrained : Origin::kUntrained;
  } catch (const InputError&) {
    return Origin::kUnknown;
  }
}

std::string game_of_model(std::string_view bytes) {
  if (foreign_format(bytes)) return game_of_foreign(bytes);
  return open_model(bytes).entry("game");
}

}  // namespace ludus
