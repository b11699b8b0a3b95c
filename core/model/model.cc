#include "core/model/model.h"

#include <algorithm>

#include "core/model/architecture.h"
#include "core/model/graph_json.h"
#include "core/model/import/foreign.h"
#include "core/model/nnue.h"
#include "core/util/error.h"
#include "core/util/random.h"
#include "core/util/text.h"
#include "core/model/import/onnx.h"

namespace ludus {
namespace {

constexpr std::string_view kFormat = "ludus-model";
constexpr int kVersion = kNewestGraphVersion;

Tensor initial_value(const Parameter& parameter, const Layer& layer, Rng& rng) {
  using enum Parameter::Role;
  std::int64_t count = 1;
  for (const std::int64_t extent : parameter.shape) count *= extent;
  Tensor tensor{parameter.shape, std::vector<float>(count, 0.0F)};
  if (parameter.role == kVariance) std::ranges::fill(tensor.values, 1.0F);
  // Residual blocks start close to the identity, which lets deep trunks train at once.
  if (parameter.role == kScale)
    std::ranges::fill(tensor.values, parameter.ends_branch ? 0.25F : 1.0F);
  if (parameter.role == kWeight) {
    // Outputs start small, so that an untrained model's policy is nearly even and its value near 0.
    const double gain = parameter.is_hidden || layer.op == Op::kGru ? 1.0 : 0.2;
    double bound = gain * std::sqrt(3.0 * parameter.shape[0] / count);
    // An NNUE's output starts at exactly 0, by which its player knows that it is untrained.
    if (parameter.is_clipped) bound = layer.op == Op::kEmbedding ? 0.08 : 0;
    for (float& weight : tensor.values) weight = static_cast<float>(bound * (2 * rng.unit() - 1));
  }
  return tensor;
}

int total_size(const Graph& graph, HeadKind kind) {
  std::int64_t size = 0;
  for (const LayerId id : graph.layers_of(kind)) size += graph.shape_of(id).size();
  return static_cast<int>(std::min<std::int64_t>(size, INT32_MAX));
}

bool fits(const Graph& graph, const Layout& layout) {
  if (layout.is_sparse()) return nnue::width_of(graph, layout).has_value();
  std::vector<Shape> inputs;
  for (const Layer& layer : graph.layers) {
    if (layer.op == Op::kInput) inputs.push_back(layer.shape);
    // Their sources must be indices that are in range, which only a sparse encoding gives.
    if (layer.op == Op::kEmbedding || layer.op == Op::kSelect) return false;
  }
  const int value = total_size(graph, HeadKind::kValue);
  const int ownership = total_size(graph, HeadKind::kOwnership);
  return std::ranges::equal(inputs, layout.inputs, {}, {}, &Layout::Input::shape) &&
         total_size(graph, HeadKind::kPolicy) == layout.policy_size() &&
         graph.layers_of(HeadKind::kValue).size() == 1 && (value == 1 || value == 3) &&
         (ownership == 0 || ownership == inputs[0].cells()) &&
         total_size(graph, HeadKind::kScore) <= 1;
}

// The checksum of the weights that it was made for, the drift, then the peaks.
std::string to_text(const Calibration& calibration, const Tensors& weights,
                    const StoredGraph& graph) {
  std::string text = fmt::format("{} {}", checksum_of(weights), calibration.drift);
  for (const LayerId id : graph.outputs) text += fmt::format(" {}", calibration.peaks[id]);
  return text;
}

std::optional<Calibration> read_calibration(std::string_view text, const Model& model) {
  const std::vector<std::string_view> words = split(text);
  const std::vector<LayerId> stored = store_graph(model.graph).outputs;
  if (words.size() != 2 + stored.size() || words[0] != checksum_of(model.weights))
    return std::nullopt;
  Calibration calibration{std::vector(model.graph.layers.size(), kSmallestPeak),
                          parse_number<float>(words[1]).value_or(1)};
  for (std::size_t i = 0; i < stored.size(); ++i)
    calibration.peaks[stored[i]] = parse_number<float>(words[2 + i]).value_or(0);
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
  model.randomize(seed);
  return model;
}

void Model::randomize(std::uint64_t seed) {
  Rng rng(seed);
  weights.clear();
  for (const Parameter& parameter : graph.parameters())
    weights[parameter.name] = initial_value(parameter, graph.layers[parameter.layer], rng);
}

Model Model::from_file(const TensorFile& file, const Game& game) {
  if (file.entry("game") != game.name()) {
    throw InputError("the model is for {}, not {}", printable(file.entry("game")), game.name());
  }
  Model model{&game, &game.encoding(file.entry("encoding")),
              parse_graph(file.entry("architecture"))};
  model.step = parse_number<std::uint64_t>(file.entry("step")).value_or(0);
  for (const Parameter& parameter : model.graph.parameters()) {
    if (const auto found = file.tensors.find(parameter.name); found != file.tensors.end())
      model.weights.insert(*found);
  }
  model.check();
  if (file.metadata.contains("imported_from")) model.imported_from = file.entry("imported_from");
  if (file.metadata.contains("teacher")) model.teacher = file.entry("teacher");
  if (!file.metadata.contains("split")) model.split_rule = SplitRule::kExactMoves;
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
  TensorFile file = TensorFile::parse(bytes);
  file.expect_format(kFormat, kVersion);
  if (file.entry("game") != game.name() && size_within_family(file.entry("game"), game)) {
    if (const auto graph = stretched(parse_graph(file.entry("architecture")),
                                     game.encoding(file.entry("encoding")).layout())) {
      file.metadata["game"] = game.name();
      file.metadata["architecture"] = store_graph(*graph).json;
    }
  }
  return from_file(file, game);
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
  const TensorFile file = TensorFile::parse(bytes);
  file.expect_format(kFormat, kVersion);
  return from_file(file, game);
}

Model Model::load(const Path& path, const Game& game) {
  const std::string bytes = read_model_file(path);
  return at_place(printable(path.string()), [&] { return read(bytes, game); });
}

TensorFile Model::to_file() const {
  const StoredGraph stored = store_graph(graph);
  TensorFile file{{{"game", game->name()},
                   {"encoding", encoding->name()},
                   {"architecture", stored.json},
                   {"step", std::to_string(step)}},
                  weights};
  if (calibration) file.metadata["int8"] = to_text(*calibration, weights, stored);
  if (!imported_from.empty()) file.metadata["imported_from"] = imported_from;
  if (!teacher.empty()) file.metadata["teacher"] = teacher;
  if (split_rule != SplitRule::kExactMoves)
    file.metadata["split"] = std::to_string(static_cast<int>(split_rule));
  file.set_format(kFormat, stored.version);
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
  TensorFile file;
  try {
    file = TensorFile::parse(bytes);
  } catch (const InputError&) {
    return Origin::kUnknown;
  }
  if (!file.metadata.contains("step")) return Origin::kUnknown;
  if (file.entry("step") != "0") return Origin::kTrained;
  if (file.metadata.contains("imported_from")) return Origin::kImported;
  // Python saves a model that it has trained as step 0, but only an untrained one has no biases.
  const bool has_biases = std::ranges::any_of(file.tensors, [](const auto& tensor) {
    return tensor.first.ends_with(".bias") &&
           std::ranges::any_of(tensor.second.values, [](float value) { return value != 0; });
  });
  return has_biases ? Origin::kTrained : Origin::kUntrained;
}

std::string game_of_model(std::string_view bytes) {
  if (foreign_format(bytes)) return game_of_foreign(bytes);
  const TensorFile file = TensorFile::parse(bytes);
  file.expect_format(kFormat, kVersion);
  return file.entry("game");
}

}  // namespace ludus
