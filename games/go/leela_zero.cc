#include "games/go/leela_zero.h"

#include <fmt/format.h>

#include "core/inference/folding.h"
#include "core/model/architecture.h"
#include "core/util/error.h"

namespace ludus::go {
namespace {

bool has_leela_zero_design(const Model& model) {
  const std::optional<NetworkSettings>& own = model.properties.network;
  if (!own || (model.encoding->name() != "classic" && model.encoding->name() != "leela-zero"))
    return false;
  const NetworkSettings design{
      .blocks = own->blocks, .filters = own->filters, .heads = HeadStyle::kLeelaZero};
  return model.graph == build_graph(design, model.encoding->layout());
}

// Leela Zero counts rows from the bottom, and keeps each plane together.
class Writer {
 public:
  explicit Writer(const Model& model)
      : model_(model), graph_(fuse(model.graph)), grid_(model.game->traits().grid) {}

  std::string run() {
    for (const FusedLayer& layer : graph_.layers) {
      if (layer.op == Op::kConv) write_convolution(layer);
      if (layer.op == Op::kDense) write_dense(layer);
    }
    return text_;
  }

 private:
  static constexpr auto kUpsideDown = static_cast<Symmetry>(2);

  void write(const std::vector<float>& line) { text_ += fmt::format("{}\n", fmt::join(line, " ")); }

  void write_convolution(const FusedLayer& layer) {
    const FoldedWeights folded = fold(layer, model_.weights);
    const Grid kernel{layer.kernel, layer.kernel};
    std::vector<float> weights;
    for (std::size_t first = 0; first < folded.weights.size(); first += kernel.cells()) {
      for (int tap = 0; tap < kernel.cells(); ++tap)
        weights.push_back(folded.weights[first + kernel.transform(tap, kUpsideDown)]);
      // The classic encoding lacks the last plane, White to move, which gets weights of zero.
      const bool ends_filter = (first + kernel.cells()) % folded.fan_in() == 0;
      if (layer.from[0] == 0 && ends_filter && model_.encoding->name() == "classic")
        weights.resize(weights.size() + kernel.cells());
    }
    write(weights);
    write(folded.bias);
    write(std::vector(folded.bias.size(), 0.0F));
    write(std::vector(folded.bias.size(), 1 - kNormEpsilon));
  }

  void write_dense(const FusedLayer& layer) {
    const FoldedWeights folded = fold(layer, model_.weights);
    const Shape& source = graph_.shape_of(layer.from[0]);
    const Grid board{source.rows, source.columns};
    std::vector<float> weights;
    std::vector<float> bias;
    for (int each = 0; each < layer.shape.channels; ++each) {
      const int out = layer.name == "policy" && each < grid_.cells()
                          ? grid_.transform(each, kUpsideDown)
                          : each;
      bias.push_back(folded.bias[out]);
      for (int i = 0; i < source.size(); ++i) {
        const int cell = board.transform(i % board.cells(), kUpsideDown);
        weights.push_back(
            folded.weights[out * source.size() + cell * source.channels + i / board.cells()]);
      }
    }
    write(weights);
    write(bias);
  }

  const Model& model_;
  FusedGraph graph_;
  Grid grid_;
  std::string text_ = "1\n";
};

}  // namespace

std::string to_leela_zero(const Model& model) {
  if (!has_leela_zero_design(model)) {
    throw InputError(
        "Leela Zero reads only Go networks with the classic encoding, leela-zero heads, a tanh "
        "value and no pooling or further heads, as in the preset go19-10x128");
  }
  return Writer(model).run();
}

}  // namespace ludus::go
