#include "cli/arguments/idle_settings.h"

#include <algorithm>

#include "core/config/preset_reader.h"
#include "core/config/settings.h"
#include "core/model/architecture.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

struct Exclusion {
  bool holds;
  std::string_view circumstance;
  std::string_view keys;  // Or the starts of keys.
};

std::vector<Exclusion> exclusions(const Preset& preset) {
  const SelfPlaySettings& self_play = preset.self_play;
  const bool is_nnue = preset.network.kind == NetworkKind::kNnue;
  const bool by_tree_search = self_play.teacher.empty() && !is_nnue;
  return {
      {!preset.plays_itself(), "in a run that learns from records alone",
       "self_play. replay.start_positions replay.min_window replay.max_window "
       "replay.window_growth replay.reuse keep.log_megabytes"},
      {!preset.reads_records(), "while records.share is 0", "records."},
      {preset.plays_itself(), "in a run that plays itself",
       "training.epochs training.stop_patience training.fine_tune_rate"},
      {is_nnue, "on an nnue",
       "training.grow_steps training.ownership_weight training.score_weight training.freeze_norm"},
      {!by_tree_search, "where a teacher or alpha-beta plays the games",
       "self_play.root self_play.gumbel_ self_play.dirichlet_ self_play.exploration "
       "self_play.score_ self_play.solver_nodes"},
      {by_tree_search, "without self_play.teacher",
       "self_play.teacher_slips self_play.student_moves"},
      {by_tree_search && self_play.root == RootSearch::kGumbel, "while self_play.root is gumbel",
       "self_play.dirichlet_ self_play.temperature"},
      {self_play.root == RootSearch::kPuct, "while self_play.root is puct", "self_play.gumbel_"},
      {preset.records.teacher.empty(), "without records.teacher", "records.played_weight"},
      {preset.training.value_loss != ValueLoss::kHuber, "unless training.value_loss is huber",
       "training.huber_delta"},
      {preset.training.schedule != RateSchedule::kPlateau, "unless training.schedule is plateau",
       "training.plateau_patience"},
  };
}

// Whether the network is the same with the other value.
bool builds_alike(Preset preset, const Setting& other, const Layout& layout) {
  // A run may grow, and a block that comes later may pool.
  if (other.key == "network.pool_every")
    preset.network.blocks = std::max(preset.network.blocks, preset.network.pool_every);
  try {
    const Graph graph = build_graph(preset.network, layout);
    apply_overrides(preset, {other.key + '=' + other.text()});
    return build_graph(preset.network, layout) == graph;
  } catch (const InputError&) {
    return false;
  }
}

// `other` is the setting with another value than the preset's.
std::optional<std::string> why_idle(const Preset& preset, const Setting& other,
                                    const Layout& layout) {
  if (other.key == "network.encoding" || other.key == "records.share") return std::nullopt;
  if (other.key.starts_with("network.") && builds_alike(preset, other, layout))
    return fmt::format("on this {}", name_of(preset.network.kind));
  for (const auto& [holds, circumstance, keys] : exclusions(preset)) {
    const auto names_it = [&](std::string_view start) { return other.key.starts_with(start); };
    if (holds && std::ranges::any_of(split(keys), names_it)) return std::string(circumstance);
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> idle_settings(const Preset& preset, Preset base, const Layout& layout) {
  Preset copy = preset;
  const std::vector<Setting> given = settings_of(copy);
  std::vector<std::string> warnings;
  for (auto own = given.begin(); const Setting& usual : settings_of(base)) {
    if ((own++)->text() == usual.text()) continue;
    if (const std::optional<std::string> why = why_idle(preset, usual, layout))
      warnings.push_back(fmt::format("{} has no effect {}", usual.key, *why));
  }
  return warnings;
}

}  // namespace ludus::cli
