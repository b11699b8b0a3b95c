// usage: ludus_rank_program REDIS_ADDRESS frozen|live FILE
// Trains as one rank on its part of some fixed batches, and saves its whole state after each step.
#include "core/arena/openings.h"
#include "core/config/preset.h"
#include "core/data/batches.h"
#include "games/catalog.h"
#include "learner/ranks/process_group.h"

namespace ludus {
namespace {

constexpr int kSteps = 5;
constexpr int kBatch = 25;  // It divides among neither two ranks nor three.

Batch part_of_batch(const Model& model, int step, const RankConfig& ranks) {
  std::vector<Sample> samples;
  for (int i = ranks.rank; i < kBatch; i += ranks.size) {
    Rng rng(step * kBatch + i);
    Record record =
        start_record(*model.game, "", play_random_moves(*model.game->start(""), 6, rng));
    record.set_result(rng.below(2) ? v1::RESULT_FIRST_WINS : v1::RESULT_SECOND_WINS);
    samples.push_back({record, 5});
  }
  Batch batch = make_batch(samples, model, {}, nullptr);
  batch.share = static_cast<float>(batch.size) / kBatch;
  return batch;
}

void train(const std::string& redis, bool freeze_norm, const Path& file) {
  const RankConfig ranks = RankConfig::from_environment();
  std::optional<ProcessGroup> group;
  if (ranks.size > 1) {
    group.emplace(
        RegistryAddress{Address::parse(redis), Keys().secret(key::kRedisPassword), "test"}, Keys(),
        ranks, Seconds(120), [](const std::string&) { return true; });
  }
  const Model model = Model::untrained(shipped_games().game("connect4"), {.blocks = 2}, 1);
  const auto trainer = make_trainer(model.graph, model.weights,
                                    {.optimizer = OptimizerKind::kMuon,
                                     .freeze_norm = freeze_norm,
                                     .ranks = group ? &*group : nullptr,
                                     .bucket_size = 10'000});
  TensorFile states;
  for (int step = 0; step < kSteps; ++step) {
    trainer->step(part_of_batch(model, step, ranks), 0.001F);
    for (const auto& [name, tensor] : trainer->state())
      states.tensors[std::to_string(step) + '/' + name] = tensor;
  }
  replace_file(file, states.serialize());
}

}  // namespace
}  // namespace ludus

int main(int /*count*/, char** arguments) {
  ludus::train(arguments[1], std::string_view(arguments[2]) == "frozen", arguments[3]);
}
