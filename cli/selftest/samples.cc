#include "cli/selftest/samples.h"

#include "core/arena/openings.h"

namespace ludus::cli::selftest {
namespace {

// Untrained biases and scales are all alike, which would hide code that mixes up channels.
SharedModel with_noise(Model model) {
  Rng rng(1);
  for (auto& [name, tensor] : model.weights) {
    for (float& weight : tensor.values) weight += static_cast<float>(0.1 * (rng.unit() - 0.5));
  }
  return std::make_shared<const Model>(std::move(model));
}

}  // namespace

std::vector<SmallNetwork> small_networks(const Catalog& catalog, double dropout) {
  std::vector<SmallNetwork> networks;
  const auto add = [&](const char* name, const char* game, NetworkSettings settings) {
    settings.blocks = 2;
    settings.dropout = dropout;
    networks.push_back({name, with_noise(Model::untrained(catalog.game(game), settings, 1))});
  };
  add("plain", "connect4", {.value = ValueHead::kWdl});
  add("pooled", "go5",
      {.heads = HeadStyle::kPooled, .pool_every = 2, .ownership = true, .score = true});
  add("squeeze-excitation", "go5",
      {.block = BlockKind::kSqueezeExcitation, .activation = Activation::kSilu});
  add("nested-bottleneck", "go5",
      {.block = BlockKind::kNestedBottleneck, .activation = Activation::kMish});
  add("cnn-gru", "chess", {.kind = NetworkKind::kCnnGru, .encoding = "factored"});
  add("nnue", "chess", {.kind = NetworkKind::kNnue, .encoding = "hybrid", .hidden = 128});
  // No preset has these two operations.
  Model modern = *networks[1].model;
  for (Layer& layer : modern.graph.layers) {
    if (layer.op == Op::kNorm) layer.op = Op::kLayerNorm;
    if (layer.op == Op::kRelu) layer.op = Op::kGelu;
  }
  modern.randomize(1);
  networks.push_back({"layer norm and GELU", with_noise(modern)});
  return networks;
}

Shard random_shard(const Game& game, int first, int end) {
  constexpr int kPlies = 8;
  Shard shard;
  for (int number = first; number < end; ++number) {
    Rng rng(number);
    Record record = start_record(game, "", play_random_moves(*game.start(""), kPlies, rng));
    record.set_opening_moves(0);
    record.set_result(rng.below(2) ? v1::RESULT_FIRST_WINS : v1::RESULT_SECOND_WINS);
    shard.samples.push_back({record, record.moves_size() - 1});
  }
  return shard;
}

}  // namespace ludus::cli::selftest
