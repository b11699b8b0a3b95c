#include "cli/selftest/difference.h"
#include "cli/selftest/samples.h"
#include "cli/selftest/steps.h"
#include "core/inference/backend.h"
#include "core/inference/calibration.h"
#include "core/util/text.h"

namespace ludus::cli::selftest {
namespace {

// Every head of a model, for a batch whose size needs padding on a GPU.
std::vector<float> outputs_of(const SharedModel& model, Precision precision, Device device) {
  constexpr int kPositions = 11;
  const auto batch = make_backend(model, precision, device, {.score = true, .ownership = true})
                         ->make_batch(kPositions);
  const std::vector<float> inputs =
      encode_all(*model->encoding, random_positions(*model->game, kPositions));
  // Only the later runs are replays.
  for (int i = 0; device.uses_graphs && i < 3; ++i)
    batch->evaluate(std::vector<float>(inputs.size()));
  return batch->evaluate(inputs).numbers;
}

// The bound for fp32 is below TF32's error. The others leave room for about a hundred layers.
std::string compare(const std::vector<SmallNetwork>& networks, Device device) {
  std::vector<std::string> results;
  for (const auto& [precision, bound] :
       {std::pair(Precision::kFp32, 1e-4), {Precision::kFp16, 1e-2}, {Precision::kBf16, 8e-2}}) {
    if (!device.provider->supports(precision, device)) continue;
    LargestDifference difference(bound);
    for (const auto& [name, model] : networks) {
      difference.add(fmt::format("{} in {}", name, name_of(precision)),
                     outputs_of(model, precision, device), outputs_of(model, Precision::kFp32, {}));
    }
    results.push_back(fmt::format("{:.0e} in {}", difference.value(), name_of(precision)));
  }
  return fmt::format("{} networks differ by at most {}", networks.size(), join(results, ", "));
}

}  // namespace

std::string compare_operations(const Subject& subject) {
  return compare(small_networks(subject.catalog, /*dropout=*/0.3), subject.through_libtorch());
}

std::string compare_shipped_models(const Subject& subject) {
  std::vector<SmallNetwork> networks;
  for (const auto& [file, bytes] : shipped_models()) {
    const Game& game = subject.catalog.game(game_of_model(bytes));
    networks.push_back({Path(file).stem(), std::make_shared<Model>(Model::parse(bytes, game))});
  }
  return compare(networks, subject.through_libtorch());
}

std::string overflow_fp16(const Subject& subject) {
  const Device device = subject.through_libtorch();
  if (!device.provider->supports(Precision::kFp16, device)) return "skipped: there is no fp16";
  const auto model = std::make_shared<Model>(*small_networks(subject.catalog, 0)[0].model);
  for (float& scale : model->weights.at("stem.scale").values) scale *= 1e6F;
  LargestDifference difference(1e-4);
  difference.add("the network", outputs_of(model, Precision::kFp16, device),
                 outputs_of(model, Precision::kFp32, {}));
  return fmt::format("a network beyond fp16's range differs by {:.0e}", difference.value());
}

}  // namespace ludus::cli::selftest
