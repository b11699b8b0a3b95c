#include "core/model/import/leela_zero.h"

#include <algorithm>
#include <functional>

#include "core/config/preset.h"
#include "core/model/architecture.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::leela_zero {
namespace {

// The file has a tensor on each line: eight for each block, and these for all the rest.
constexpr std::size_t kLinesBesideBlocks = 19;
constexpr std::size_t kLinesInBlock = 8;
// Leela Zero counts rows from the bottom, and keeps each plane together.
constexpr auto kUpsideDown = static_cast<Symmetry>(2);

class Importer {
 public:
  Importer(std::string_view text, const Game& game)
      : lines_(split(trim(text), "\r\n")), model_{&game, &game.encoding("leela-zero")} {}

  Model run() {
    if (trim(lines_[0]) != "1")
      throw InputError("it is a Leela Zero network of version 2, and Ludus reads version 1");
    if (lines_.size() < kLinesBesideBlocks || (lines_.size() - kLinesBesideBlocks) % kLinesInBlock)
      throw InputError("a Leela Zero network cannot have {} lines; is it cut short?",
                       lines_.size());
    const NetworkSettings design{
        .blocks = static_cast<int>((lines_.size() - kLinesBesideBlocks) / kLinesInBlock),
        .filters = static_cast<int>(split(lines_[2]).size()),
        .heads = HeadStyle::kLeelaZero};
    model_.graph = build_graph(design, model_.encoding->layout());
    model_.properties = ModelProperties::of_go_program();
    model_.properties.network = design;
    model_.imported_from = "Leela Zero";
    for (const Layer& layer : model_.graph.layers) {
      if (layer.op == Op::kConv) read_convolution(layer);
      if (layer.op == Op::kDense) read_dense(layer);
    }
    return std::move(model_);
  }

 private:
  std::vector<float> line(std::size_t count) {
    const std::vector<std::string_view> words = split(lines_[next_++]);
    if (words.size() != count) {
      throw InputError("line {} has {} numbers, where a Leela Zero network for {} has {}", next_,
                       words.size(), model_.game->name(), count);
    }
    std::vector<float> values;
    values.reserve(count);
    for (const std::string_view word : words) {
      const std::optional<double> value = parse_number<double>(word);
      if (!value) throw InputError("line {}: {} is no number", next_, quote(word));
      values.push_back(static_cast<float>(std::clamp(*value, -1e30, 1e30)));
    }
    return values;
  }

  // Its norm has no scale, and its bias comes before the norm.
  void read_convolution(const Layer& layer) {
    const int outputs = layer.shape.channels;
    const int inputs = model_.graph.shape_of(layer.from[0]).channels;
    const Grid kernel{layer.kernel, layer.kernel};
    const std::vector<float> read = line(std::size_t{1} * outputs * inputs * kernel.cells());
    Tensor weight{{outputs, inputs, layer.kernel, layer.kernel}, read};
    for (std::size_t i = 0; i < read.size(); ++i) {
      const int tap = static_cast<int>(i % kernel.cells());
      weight.values[i] = read[i - tap + kernel.transform(tap, kUpsideDown)];
    }
    const std::vector<float> bias = line(outputs);
    std::vector<float> mean = line(outputs);
    std::ranges::transform(mean, bias, mean.begin(), std::minus());
    model_.weights[layer.tensor(".weight")] = std::move(weight);
    model_.weights[layer.tensor(".mean")] = {{outputs}, std::move(mean)};
    model_.weights[layer.tensor(".variance")] = {{outputs}, line(outputs)};
    model_.weights[layer.tensor(".scale")] = {{outputs}, std::vector(outputs, 1.0F)};
    model_.weights[layer.tensor(".bias")] = {{outputs}, std::vector(outputs, 0.0F)};
  }

  void read_dense(const Layer& layer) {
    const int outputs = layer.shape.channels;
    const Shape& source = model_.graph.shape_of(layer.from[0]);
    const Grid board{source.rows, source.columns};
    const std::vector<float> weights = line(std::size_t{1} * outputs * source.size());
    const std::vector<float> biases = line(outputs);
    Tensor weight{{outputs, source.size()}, weights};
    Tensor bias{{outputs}, biases};
    for (int each = 0; each < outputs; ++each) {
      const bool is_point = layer.name == "policy" && each < board.cells();
      const int out = is_point ? board.transform(each, kUpsideDown) : each;
      bias.values[out] = biases[each];
      for (int i = 0; i < source.size(); ++i) {
        const int cell = board.transform(i % board.cells(), kUpsideDown);
        weight.values[out * source.size() + cell * source.channels + i / board.cells()] =
            weights[each * source.size() + i];
      }
    }
    model_.weights[layer.tensor(".weight")] = std::move(weight);
    model_.weights[layer.tensor(".bias")] = std::move(bias);
  }

  std::vector<std::string_view> lines_;
  std::size_t next_ = 1;
  Model model_;
};

}  // namespace

Model read(std::string_view text, const Game& game) { return Importer(text, game).run(); }

}  // namespace ludus::leela_zero
