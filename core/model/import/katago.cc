#include "core/model/import/katago.h"

#include <algorithm>
#include <cmath>

#include "core/model/graph_builder.h"
#include "core/model/import/katago_file.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::katago {
namespace {

constexpr int kOldestVersion = 8;
constexpr int kNewestVersion = 16;
// The versions that brought each change to the format.
constexpr int kWithActivationKinds = 11;
constexpr int kWithOptimism = 12;
constexpr int kWithMultipliers = 13;
constexpr int kWithDeeperPassHead = 15;

constexpr int kMostChannels = 1 << 14;
constexpr int kMostBlocks = 1000;
constexpr LayerId kBoard = 0;
constexpr LayerId kNumbersInput = 1;

// An output of a layer, into which a share of the following one may be mixed.
struct Pick {
  int output = 0;
  float share_of_next = 0;

  int last() const { return output + (share_of_next > 0); }
};

// The outputs that the model keeps, in the order that it wants them. Empty keeps all.
using Picks = std::vector<Pick>;

// Each call reads the next part of the file, and adds it to the model.
class Importer {
 public:
  Importer(std::string_view bytes, const Game& game)
      : file_(bytes), model_{&game, &game.encoding(kEncoding)} {
    for (const Layout::Input& input : model_.encoding->layout().inputs)
      graph_.add({.name = input.name, .shape = input.shape});
  }

  Model run() {
    model_.properties = ModelProperties::of_go_program();
    model_.properties.lead_assumes_result = true;
    heading();
    const LayerId features = trunk();
    policy_head(features);
    value_head(features);
    graph_.infer_purposes();
    return std::move(model_);
  }

 private:
  int channels(LayerId x) const { return graph_.shape_of(x).channels; }
  void skip_words(int count) {
    for (int i = 0; i < count; ++i) file_.word();
  }

  void heading() {
    model_.imported_from = "KataGo " + printable(file_.word());
    version_ = file_.integer(0, 1000);
    if (version_ < kOldestVersion || version_ > kNewestVersion) {
      throw InputError("it is a KataGo network of version {}, and Ludus reads versions {} to {}{}",
                       version_, kOldestVersion, kNewestVersion,
                       version_ > kNewestVersion ? ", which have no transformer blocks" : "");
    }
    file_.integer(kPlanes, kPlanes);
    file_.integer(kOwnNumbers, kOwnNumbers);
    if (version_ >= kWithMultipliers) {
      skip_words(3);
      lead_multiplier_ = static_cast<float>(std::clamp(file_.real(), 0.0, 1e6));
      skip_words(3);
    }
    if (version_ < kWithDeeperPassHead) return;
    if (file_.integer(0, 1000) != 0)
      file_.refuse("it needs the operation \"metadata encoder\", which imitates people");
    skip_words(7);
  }

  // The file has the weights by tap, then input, then output. `inputs` may exceed those in the
  // file, and the rest get weights of 0.
  Tensor kernels(int taps, int inputs_in_file, int inputs, int outputs, Picks& picks) {
    const std::vector<float> read = file_.weights(std::size_t{1} * taps * inputs_in_file * outputs);
    if (picks.empty()) {
      for (int output = 0; output < outputs; ++output) picks.push_back({output});
    }
    if (std::ranges::max(picks, {}, &Pick::last).last() >= outputs)
      file_.refuse("it has too few outputs");
    Tensor tensor{{std::ssize(picks), inputs}, std::vector<float>(picks.size() * inputs * taps)};
    for (std::size_t out = 0; out < picks.size(); ++out) {
      for (std::size_t in = 0; std::cmp_less(in, inputs_in_file); ++in) {
        for (std::size_t tap = 0; std::cmp_less(tap, taps); ++tap) {
          const float* row = &read[(tap * inputs_in_file + in) * outputs];
          const Pick& pick = picks[out];
          tensor.values[(out * inputs + in) * taps + tap] =
              row[pick.output] + pick.share_of_next * (row[pick.last()] - row[pick.output]);
        }
      }
    }
    return tensor;
  }

  LayerId conv(const std::string& name, LayerId x, Picks picks = {}) {
    file_.begin_layer();
    const int kernel = file_.integer(1, 7);
    file_.integer(kernel, kernel);
    file_.integer(channels(x), channels(x));
    const int outputs = file_.integer(1, kMostChannels);
    if (file_.integer(1, 100) != 1 || file_.integer(1, 100) != 1)
      file_.refuse("it needs the operation \"dilated convolution\"");
    Tensor& weight = model_.weights[name + ".weight"] =
        kernels(kernel * kernel, channels(x), channels(x), outputs, picks);
    weight.shape.insert(weight.shape.end(), {kernel, kernel});
    return ops_.conv(name, x, static_cast<int>(picks.size()), kernel, /*bias=*/false);
  }

  LayerId dense(const std::string& name, LayerId x, bool has_bias, Picks picks = {}) {
    file_.begin_layer();
    const int inputs = x == kNumbersInput ? kOwnNumbers : channels(x);
    file_.integer(inputs, inputs);
    const int outputs = file_.integer(1, kMostChannels);
    model_.weights[name + ".weight"] = kernels(1, inputs, channels(x), outputs, picks);
    if (has_bias) {
      file_.begin_layer();
      file_.integer(outputs, outputs);
      model_.weights[name + ".bias"] = {{std::ssize(picks)},
                                        kernels(1, 1, 1, outputs, picks).values};
    }
    return ops_.dense(name, x, static_cast<int>(picks.size()), has_bias);
  }

  // The file's variance and epsilon go into the scale, because the graph's epsilon is fixed.
  LayerId norm(const std::string& name, LayerId x) {
    file_.begin_layer();
    const int count = file_.integer(channels(x), channels(x));
    const double epsilon = file_.real();
    const bool has_scale = file_.integer(0, 1) == 1;
    const bool has_bias = file_.integer(0, 1) == 1;
    model_.weights[name + ".mean"] = {{count}, file_.weights(count)};
    const std::vector<float> variance = file_.weights(count);
    std::vector<float> scale = has_scale ? file_.weights(count) : std::vector(count, 1.0F);
    for (int i = 0; i < count; ++i)
      scale[i] /= static_cast<float>(std::sqrt(variance[i] + epsilon));
    model_.weights[name + ".scale"] = {{count}, std::move(scale)};
    model_.weights[name + ".bias"] = {{count},
                                      has_bias ? file_.weights(count) : std::vector(count, 0.0F)};
    model_.weights[name + ".variance"] = {{count}, std::vector(count, 1 - kNormEpsilon)};
    return ops_.norm(name, x);
  }

  LayerId activation(const std::string& name, LayerId x) {
    file_.begin_layer();
    const std::string_view kind =
        version_ < kWithActivationKinds ? "ACTIVATION_RELU" : file_.word();
    if (kind == "ACTIVATION_IDENTITY") return x;
    if (kind != "ACTIVATION_RELU" && kind != "ACTIVATION_MISH")
      file_.refuse("it needs the operation " + quote(kind));
    return ops_.activate(name, x, kind == "ACTIVATION_RELU" ? Op::kRelu : Op::kMish);
  }

  LayerId norm_activation(const std::string& name, LayerId x) {
    return activation(name, norm(name, x));
  }

  // One of the input's numbers, times each of these weights.
  LayerId number(const std::string& name, int which, const std::vector<float>& weights) {
    Tensor& weight = model_.weights[name + ".weight"] = {
        {std::ssize(weights), kNumbers}, std::vector<float>(weights.size() * kNumbers)};
    for (std::size_t out = 0; out < weights.size(); ++out)
      weight.values[out * kNumbers + which] = weights[out];
    return ops_.dense(name, kNumbersInput, static_cast<int>(weights.size()), /*bias=*/false);
  }

  LayerId times_number(const std::string& name, LayerId x, int which, float weight = 1) {
    return ops_.multiply(name, x, number(name, which, std::vector(channels(x), weight)));
  }

  // The means, the means scaled by the board's size, and then either the maxima or the means scaled
  // by the square of that size.
  LayerId pool(const std::string& name, LayerId x, bool with_maxima) {
    const LayerId mean = graph_.add({name + ".mean", Op::kMean, {x}});
    const LayerId scaled = times_number(name + ".size", mean, kSizeFactor);
    const LayerId third = with_maxima ? graph_.add({name + ".max", Op::kMax, {x}})
                                      : times_number(name + ".area", mean, kSquaredSizeFactor);
    return graph_.add({name + ".pool", Op::kConcat, {mean, scaled, third}});
  }

  struct Informed {
    LayerId board;
    LayerId pooled;
  };

  // Two convolutions, of which the second is pooled into a bias for the first.
  Informed informed_conv(const std::string& name, LayerId x) {
    const LayerId local = conv(name, x);
    const LayerId planes = norm_activation(name + ".global.norm", conv(name + ".global", x));
    const LayerId pooled = pool(name + ".global", planes, /*with_maxima=*/true);
    return {ops_.add(name, local, dense(name + ".informed", pooled, false)), pooled};
  }

  LayerId blocks(const std::string& prefix, int count, LayerId x) {
    for (int i = 1; i <= count; ++i) x = block(fmt::format("{}{}", prefix, i), x);
    return x;
  }

  LayerId block(const std::string& name, LayerId x) {
    const std::string_view kind = file_.word();
    const bool nested = kind == "nested_bottleneck_block";
    if (!nested && kind != "ordinary_block" && kind != "gpool_block")
      file_.refuse("the next block needs the operation " + quote(kind));
    file_.begin_layer();
    const int inner_blocks = nested ? file_.integer(1, kMostBlocks) : 0;
    LayerId y = norm_activation(name + ".norm1", x);
    y = kind == "gpool_block" ? informed_conv(name + ".conv1", y).board : conv(name + ".conv1", y);
    y = norm_activation(name + ".norm2", blocks(name + ".inner", inner_blocks, y));
    return ops_.add(name + ".conv2", conv(name + ".conv2", y), x);
  }

  LayerId trunk() {
    file_.begin_layer();
    const int count = file_.integer(1, kMostBlocks);
    skip_words(version_ < kWithDeeperPassHead ? 5 : 11);  // Widths, which each layer repeats.
    const LayerId planes = conv("stem", kBoard);
    const LayerId stem = ops_.add("stem", planes, dense("stem.numbers", kNumbersInput, false));
    return norm_activation("trunk.norm", blocks("block", count, stem));
  }

  // Later versions have an optimistic policy after the ordinary one. The mix is the one that KataGo
  // uses at the root, and reports.
  void policy_head(LayerId features) {
    const Pick policy{0, version_ >= kWithOptimism ? 0.2F : 0};
    file_.begin_layer();
    const auto [board, pooled] = informed_conv("policy.conv", features);
    const LayerId cells = conv("policy.cells", norm_activation("policy.norm", board), {policy});
    const LayerId summary = version_ < kWithDeeperPassHead
                                ? pooled
                                : activation("policy.hidden", dense("policy.hidden", pooled, true));
    const LayerId pass = dense("policy.extras", summary, false, {policy});
    graph_.heads.push_back(
        {"policy", HeadKind::kPolicy, graph_.add({"policy", Op::kConcat, {cells, pass}})});
  }

  void value_head(LayerId features) {
    constexpr int kLead = 2;
    constexpr float kImpossible = -30;
    file_.begin_layer();
    const LayerId planes = norm_activation("value.norm", conv("value.conv", features));
    const LayerId pooled = pool("value", planes, /*with_maxima=*/false);
    const LayerId hidden = activation("value.hidden", dense("value.hidden", pooled, true));
    // The file has a win, a loss and no result. That last one stands for a draw, and the networks
    // were not taught to rule it out where the rules do.
    const LayerId logits = dense("value", hidden, true, {{0}, {2}, {1}});
    const LayerId mask = number("value.mask", kAlwaysHasResult, {0, kImpossible, 0});
    graph_.heads.push_back({"value", HeadKind::kValue, ops_.add("value", logits, mask)});
    const LayerId lead = dense("score", hidden, true, {Pick{kLead}});
    graph_.heads.push_back({"score", HeadKind::kScore,
                            times_number("score.share", lead, kShareOfOnePoint, lead_multiplier_)});
    graph_.heads.push_back({"ownership", HeadKind::kOwnership, conv("ownership", planes)});
  }

  FileReader file_;
  Model model_;
  Graph& graph_ = model_.graph;
  GraphBuilder ops_{graph_};
  int version_ = 0;
  float lead_multiplier_ = 20;
};

}  // namespace

Model read(std::string_view bytes, const Game& game) { return Importer(bytes, game).run(); }

}  // namespace ludus::katago
