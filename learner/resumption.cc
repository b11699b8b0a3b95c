#include "learner/resumption.h"

#include <algorithm>

#include "core/config/preset_reader.h"
#include "core/config/settings.h"
#include "core/game/territory.h"
#include "core/model/architecture.h"
#include "core/run/verdicts.h"
#include "core/util/clock.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "learner/growth.h"
#include "learner/memory_need.h"

namespace ludus {
namespace {

// The model in that file, as a candidate; nothing if the file is missing or damaged.
std::optional<v1::Candidate> candidate_in(const Path& path) {
  try {
    const std::string bytes = read_file(path, kLargestTensorFile);
    v1::Candidate candidate;
    candidate.set_id(sha256_hex(bytes));
    candidate.set_step(
        parse_number<std::uint64_t>(TensorFile::parse(bytes).entry("step")).value_or(0));
    return candidate;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Checkpoint from_newest_model(const Game& game, const RunFolder& folder) {
  std::vector<Path> paths = {folder.latest_model(), folder.best_model()};
  for (const v1::Candidate& promoted : promoted_in(folder.verdicts()))
    paths.push_back(folder.promoted_model(promoted));
  const auto whole =
      std::ranges::find_if(paths, [](const Path& path) { return candidate_in(path).has_value(); });
  if (whole == paths.end()) {
    throw InputError(
        "{} has no whole checkpoint or model left; put one back as latest.safetensors, or choose "
        "another --dir",
        printable(folder.root().string()));
  }
  Checkpoint start{Model::load(*whole, game), {}, folder.status().progress()};
  start.trainer_state = start.model.weights;
  start.progress.set_step(start.model.step);
  folder.note_repair(fmt::format(
      "no checkpoint was left, so training goes on from {} at step {}, with a fresh optimiser",
      whole->filename().string(), start.model.step));
  return start;
}

// A model is passed on to other people, who have no use for the paths on this machine.
std::string without_folders(std::string_view player) {
  std::string text;
  for (const char each : player) {
    if (each == '/') {
      text.resize(text.find_last_of(" :=") + 1);
    } else {
      text += each;
    }
  }
  return text;
}

Checkpoint new_start(const Preset& preset, const Game& game, const std::optional<Path>& from) {
  if (!from)
    check_memory(preset,
                 build_graph(preset.network, game.encoding(preset.network.encoding).layout()));
  Checkpoint start{from ? Model::load(*from, game)
                        : Model::untrained(game, network_at(preset, 0), preset.seed)};
  start.model.step = 0;
  start.model.split_rule = SplitRule::kLikeGames;
  if (from) start.progress.set_order_seed(combine(0, checksum_of(start.model.weights)));
  for (const std::string& teacher :
       {preset.records.teacher, preset.self_play.teacher, preset.replay.teacher_network}) {
    if (!teacher.empty()) start.model.teacher = without_folders(teacher);
  }
  // A teacher's policy comes from long searches, and in Go it shows when to pass.
  if (!start.model.teacher.empty() && territory_of(*game.start("")) &&
      !start.model.properties.search)
    start.model.properties.search.emplace();
  start.trainer_state = start.model.weights;
  start.progress.set_warm_start(from.has_value());
  return start;
}

v1::Verdict restoration(const v1::Candidate& candidate, const std::vector<v1::Verdict>& verdicts) {
  v1::Verdict verdict;
  *verdict.mutable_candidate() = candidate;
  if (best_of(verdicts)) verdict.set_opponent(best_of(verdicts)->candidate().id());
  verdict.set_decision(v1::DECISION_PROMOTED);
  verdict.set_reason("restored from the run folder");
  verdict.set_by_hand(true);
  verdict.set_time(unix_time());
  return verdict;
}

}  // namespace

std::optional<std::string> adopt_network(Preset& preset, const Game& game, const RunFolder& folder,
                                         const std::optional<Path>& from) {
  const std::map<std::string, std::string> asked = fixed_settings(preset);
  bool warm_start = from.has_value();
  if (from && !folder.has_trained()) {
    const Model model = Model::load(*from, game);
    const Encoding& asked_for = game.encoding(preset.network.encoding);
    const std::string encoding =
        model.encoding == &asked_for ? preset.network.encoding : model.encoding->name();
    if (model.encoding != &asked_for ||
        model.graph != build_graph(preset.network, asked_for.layout()))
      preset.network = model.properties.network.value_or(preset.network);
    preset.network.encoding = encoding;
  } else if (folder.has_trained() && folder.holds_run()) {
    const v1::RunIdentity identity = folder.identity();
    warm_start = identity.warm_start();
    for (const auto& [key, value] : identity.fixed_settings()) {
      const bool kept = warm_start ? key.starts_with("network.") : key == "network.encoding";
      if (kept && asked.contains(key)) apply_overrides(preset, {fmt::format("{}={}", key, value)});
    }
  }
  std::vector<std::string> changes;
  for (const auto& [key, value] : fixed_settings(preset)) {
    if (value != asked.at(key))
      changes.push_back(fmt::format("{} = {}, not {}", key, value, asked.at(key)));
  }
  if (changes.empty()) return std::nullopt;
  return fmt::format("the network is that {}: {}",
                     warm_start ? "of the model given with --from" : "with which the run began",
                     join(changes, "; "));
}

Checkpoint starting_point(const Preset& preset, const Game& game, const RunFolder& folder,
                          const std::optional<Path>& from) {
  const bool resumes = folder.has_trained() || folder.status().progress().step() > 0;
  if (!resumes) return new_start(preset, game, from);
  std::optional<Checkpoint> saved = Checkpoint::load(folder, game);
  Checkpoint start = saved ? std::move(*saved) : from_newest_model(game, folder);
  log::info("resuming at step {}", start.progress.step());
  return start;
}

std::optional<v1::Verdict> restore_best(const RunFolder& folder,
                                        const std::vector<v1::Verdict>& verdicts) {
  const std::vector<v1::Candidate> promoted = promoted_in(verdicts);
  const std::optional<v1::Candidate> filed = candidate_in(folder.best_model());
  // A best model that has a copy under models/ was promoted by this run, even if its verdict is
  // lost.
  if (filed && exists(folder.promoted_model(*filed)) &&
      std::ranges::count(promoted, filed->id(), &v1::Candidate::id) == 0) {
    folder.note_repair(fmt::format(
        "the verdict on the best model, step {}, was lost; it stays the best, without its rating",
        filed->step()));
    return restoration(*filed, verdicts);
  }
  const auto whole = std::ranges::find_if(
      promoted, [&](const v1::Candidate& each) { return folder.model(each).has_value(); });
  if (whole == promoted.begin()) return std::nullopt;
  const std::optional<v1::Candidate> other =
      whole != promoted.end() ? *whole : candidate_in(folder.latest_model());
  const std::string lost = printable(folder.promoted_model(promoted[0]).string());
  if (!other)
    throw InputError("the run's best model, {}, is missing or damaged; put it back", lost);
  folder.write_best(*other, folder.model(*other).value());
  folder.note_repair(fmt::format(
      "the best model, {}, was missing or damaged; step {} takes its place", lost, other->step()));
  return restoration(*other, verdicts);
}

}  // namespace ludus
