#include "core/model/model.h"

#include <algorithm>

#include "core/model/architecture.h"
#include "core/model/graph_json.h"
#include "core/util/error.h"
#include "core/util/random.h"
#include "core/util/text.h"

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
    const double bound = gain * std::sqrt(3.0 * parameter.shape[0] / count);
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
  std::vector<Shape> inputs;
  for (const Layer& layer : graph.layers) {
    if (layer.op == Op::kInput) inputs.push_back(layer.shape);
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
  if (!fits(model.graph, model.encoding->layout()))
    throw InputError("its architecture does not fit its encoding");
  for (const Parameter& parameter : model.graph.parameters()) {
    const auto found = file.tensors.find(parameter.name);
    if (found == file.tensors.end() || found->second.shape != parameter.shape) {
      throw InputError("damaged: tensor {} is missing or has the wrong shape",
                       quote(parameter.name));
    }
    if (parameter.role == Parameter::Role::kVariance &&
        std::ranges::min(found->second.values) < 0) {
      throw InputError("damaged: tensor {} is negative", quote(parameter.name));
    }
    model.weights.insert(*found);
  }
  if (!all_finite(model.weights, kLargestSoundWeight))
    throw InputError("damaged: a weight is not finite, or is beyond {:g}", kLargestSoundWeight);
  if (!file.metadata.contains("split")) model.split_rule = SplitRule::kExactMoves;
  if (file.metadata.contains("int8"))
    model.calibration = read_calibration(file.entry("int8"), model);
  return model;
}

Model Model::parse(std::string_view bytes, const Game& game) {
  const TensorFile file = TensorFile::parse(bytes);
  file.expect_format(kFormat, kVersion);
  return from_file(file, game);
}

Model Model::load(const Path& path, const Game& game) {
  const std::string bytes = read_model_file(path);
  return at_place(printable(path.string()), [&] { return parse(bytes, game); });
}

TensorFile Model::to_file() const {
  const StoredGraph stored = store_graph(graph);
  TensorFile file{{{"game", game->name()},
                   {"encoding", encoding->name()},
                   {"architecture", stored.json},
                   {"step", std::to_string(step)}},
                  weights};
  if (calibration) file.metadata["int8"] = to_text(*calibration, weights, stored);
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

std::string read_model_file(const Path& path) {
  const Path file = is_directory(path) ? path / kBestModelFile : path;
  for (const EmbeddedFiles* shipped : {&shipped_models(), &shipped_anchors()}) {
    const auto found = shipped->find(path.string() + ".safetensors");
    if (found != shipped->end() && !exists(file)) return std::string(found->second);
  }
  return read_file(file, kLargestTensorFile);
}

std::string game_of_model(std::string_view bytes) {
  const TensorFile file = TensorFile::parse(bytes);
  file.expect_format(kFormat, kVersion);
  return file.entry("game");
}

}  // namespace ludus
