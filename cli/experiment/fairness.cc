#include "cli/experiment/fairness.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/model/model.h"
#include "core/run/run_folder.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

// Equal runs on an idle machine differ by a few percent.
constexpr double kLeastFairShare = 0.8;

bool was_interrupted(const RunFolder& run) {
  const std::string activity = run.status().activity();
  return run.starts().size() > 1 || !activity.starts_with("training has ended") ||
         contains(activity, "it was stopped");
}

}  // namespace

std::vector<std::string> doubts_about(const std::vector<Trial>& trials, const Path& root) {
  std::vector<std::string> doubts;
  std::map<std::string, double> core_seconds;
  double most = 0;
  for (const Trial& trial : trials) {
    const RunFolder run(root / trial.name);
    if (TensorFile::parse(read_model_file(run.latest_model())).entry("step") == "0")
      doubts.push_back(trial.name + " made no training step");
    if (!run.holds_run()) continue;
    if (was_interrupted(run)) doubts.push_back(trial.name + " was interrupted");
    most = std::max(most, core_seconds[trial.name] = run.status().core_seconds());
  }
  for (const auto& [name, used] : core_seconds) {
    if (used >= kLeastFairShare * most) continue;
    doubts.push_back(fmt::format("{} got {:.0f} s of the processor, and another run {:.0f} s", name,
                                 used, most));
  }
  return doubts;
}

}  // namespace ludus::cli
