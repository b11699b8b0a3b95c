#include "core/data/batches.h"

#include "core/data/examples.h"
#include "core/train/torch_module.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

std::unique_ptr<ValueLabeler> read_value_labeler(const std::string& file, const Game& game) {
  constexpr std::uint64_t kLargestFile = 1 << 28;
  if (file.empty()) return nullptr;
  const auto* reader = dynamic_cast<const HasValueLabelers*>(&game);
  if (!reader) throw InputError("no other engine's network can be read for {}", game.name());
  const std::string bytes = read_file(file, kLargestFile);
  return at_place(printable(file), [&] { return reader->read_value_labeler(bytes); });
}

}  // namespace

ExampleOptions ExampleOptions::of(const Preset& preset, const Game& game) {
  const ReplaySettings& replay = preset.replay;
  return {{replay.td_lambda, replay.result_weight},
          preset.records.value_weight,
          preset.network.positions_per_sample(),
          at_place("replay.teacher_network",
                   [&] { return read_value_labeler(replay.teacher_network, game); }),
          replay.random_moves};
}

Batch make_batch(const std::vector<Sample>& samples, const Model& model,
                 const ExampleOptions& targets, Rng* variety) {
  ExampleBuilder builder(model, targets, variety, samples.size());
  for (const Sample& sample : samples) builder.add(sample);
  return builder.finish();
}

Batch prepare_batch(const Shard& part, const Model& model, const ExampleOptions& targets,
                    Device device) {
  Rng variety(part.seed);
  Batch batch = make_batch(part.samples, model, targets, &variety);
  batch.share = part.share;
  if (device.gpu) module_for(device).upload(batch, device);
  return batch;
}

}  // namespace ludus
