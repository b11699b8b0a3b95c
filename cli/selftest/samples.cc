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
  add("plain", "connect4", {.value = "wdl"});
  add("pooled", "go5", {.heads = "pooled", .pool_every = 2, .ownership = true, .score = true});
  add("squeeze-excitation", "go5", {.block = "squeeze-excitation", .activation = "silu"});
  add("nested-bottleneck", "go5", {.block = "nested-bottleneck", .activation = "mish"});
  add("cnn-gru", "chess", {.kind = "cnn-gru", .encoding = "factored"});
  add("nnue", "chess", {.kind = "nnue", .encoding = "hybrid", .hidden = 128});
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
