#include "cli/runs/run_summary.h"

#include "cli/output.h"
#include "core/arena/gate.h"
#include "core/arena/model_rating.h"
#include "core/util/clock.h"
#include "core/util/proto_json.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr Seconds kLongestSilence{10};

Json json_of(const v1::Verdict* verdict) {
  if (!verdict) return {};
  Json entry = {{"step", verdict->candidate().step()},
                {"decision", name_of(verdict->decision())},
                {"reason", verdict->reason()}};
  if (verdict->has_rating()) {
    entry.update({{"elo", verdict->rating().elo()},
                  {"elo_error", verdict->rating().error()},
                  {"elo_bound", cli::json_of(elo_of(verdict->rating()).bound)},
                  {"elo_scale", describe_scale(verdict->rating())}});
  }
  if (!verdict->rating().zero().empty()) entry["elo_zero"] = verdict->rating().zero();
  for (const v1::AnchorResult& result : verdict->anchors()) {
    entry["anchors"].push_back({{"player", result.player()},
                                {"wins", result.wins()},
                                {"draws", result.draws()},
                                {"losses", result.losses()}});
  }
  if (verdict->has_outcome_kept()) entry["outcome_kept"] = verdict->outcome_kept();
  if (verdict->pinned()) entry["pinned"] = true;
  return entry;
}

}  // namespace

RunSummary::RunSummary(const RunFolder& folder)
    : identity(folder.identity()),
      status(folder.exact_status()),
      verdicts(folder.verdicts()),
      running(folder.is_claimed()) {
  const std::vector<std::string> repairs = folder.repairs();
  status.mutable_repairs()->Assign(repairs.begin(), repairs.end());
  if (!running) {
    if (status.has_saved_step()) status.mutable_progress()->set_step(status.saved_step());
    const std::vector<std::string> warnings = folder.warnings();
    status.mutable_warnings()->Assign(warnings.begin(), warnings.end());
    if (const std::optional<std::string> stall = stall_in(verdicts)) status.add_warnings(*stall);
  } else if (const Seconds silence(unix_time() - status.time());
             status.time() > 0 && silence > kLongestSilence) {
    status.set_activity(fmt::format("not responding for {}; it was {}", format_duration(silence),
                                    status.activity()));
  }
}

RunSummary::RunSummary(Registry& registry)
    : identity(registry.identity().value_or(v1::RunIdentity())),
      status(registry.status().value_or(v1::RunStatus())),
      verdicts(registry.verdicts(0)),
      running(registry.has_learner()) {}

int RunSummary::promotions() const {
  return static_cast<int>(std::ranges::count_if(verdicts, [](const v1::Verdict& verdict) {
    return verdict.decision() == v1::DECISION_PROMOTED && !verdict.opponent().empty() &&
           !verdict.by_hand();
  }));
}

std::string RunSummary::to_json() const {
  Json held_out = Json::parse(to_json_text(status.held_out()));
  held_out.erase("sample");
  const Json summary = {
      {"preset", identity.preset()},
      {"running", running},
      {"activity", status.activity()},
      {"games", status.games()},
      {"positions", status.positions()},
      {"step", status.progress().step()},
      {"epoch", status.progress().epoch()},
      {"learning_rate", status.learning_rate()},
      {"losses", Json::parse(to_json_text(status.losses()))},
      {"held_out", held_out},
      {"promotions", promotions()},
      {"disk", status.has_disk() ? Json::parse(to_json_text(status.disk())) : Json()},
      {"load", running ? Json::parse(to_json_text(status.load())) : Json()},
      {"warnings", std::vector(status.warnings().begin(), status.warnings().end())},
      {"repairs", std::vector(status.repairs().begin(), status.repairs().end())},
      {"best", json_of(best_of(verdicts))},
      {"last_verdict", json_of(verdicts.empty() ? nullptr : &verdicts.back())}};
  return summary.dump();
}

std::string RunSummary::training_line() const {
  const v1::Progress& progress = status.progress();
  const std::string epoch =
      progress.epoch_positions() == 0
          ? ""
          : fmt::format(", epoch {:.2f}", progress.epoch() + 1.0 * progress.epoch_offset() /
                                                                 progress.epoch_positions());
  return fmt::format("step {}{}, rate {:.2g}, policy loss {:.3f}, value loss {:.3f}",
                     progress.step(), epoch, status.learning_rate(), status.losses().policy(),
                     status.losses().value());
}

std::vector<std::string> RunSummary::result_lines() const {
  std::vector<std::string> lines;
  if (const v1::Load& load = status.load();
      running && load.training() + load.waiting_for_games() > 0) {
    lines.push_back(
        fmt::format("the learner trains {:.0f}% of the time, and waits for games {:.0f}%",
                    100 * load.training(), 100 * load.waiting_for_games()));
    if (load.has_gpu()) {
      lines.push_back(fmt::format("its GPU is {:.0f}% busy, with {:.1f} of {:.1f} GB in use",
                                  100 * load.gpu(), load.gpu_bytes() / 1e9,
                                  load.gpu_total_bytes() / 1e9));
    }
  }
  if (const v1::Accuracy& held_out = status.held_out(); held_out.positions() > 0) {
    // An NNUE predicts no moves.
    const std::string moves = held_out.policy_loss() == 0 && held_out.top5() == 0
                                  ? ""
                                  : fmt::format("top-1 {:.1f}%, top-5 {:.1f}%, ",
                                                100 * held_out.top1(), 100 * held_out.top5());
    lines.push_back(fmt::format("held out: {}value MSE {:.3f}, value sign {:.1f}%", moves,
                                held_out.value_mse(), 100 * held_out.value_sign()));
    for (const v1::Accuracy::Head& head : held_out.heads()) {
      lines.push_back(fmt::format("  {} head: top-1 {:.1f}%, top-3 {:.1f}%", head.name(),
                                  100 * head.top1(), 100 * head.top3()));
    }
  }
  if (const v1::Verdict* best = best_of(verdicts)) {
    const std::string rating = best->has_rating() ? ", Elo " + to_text(elo_of(best->rating())) : "";
    lines.push_back(fmt::format("best: step {}{}, after {} promotion{}{}", best->candidate().step(),
                                rating, promotions(), promotions() == 1 ? "" : "s",
                                best->pinned() ? "; pinned" : ""));
    if (best->has_rating()) lines.push_back("  " + describe_scale(best->rating()));
    for (const v1::AnchorResult& result : best->anchors()) {
      lines.push_back(fmt::format("  against {}: +{} ={} -{}", printable(result.player()),
                                  result.wins(), result.draws(), result.losses()));
    }
    if (best->has_outcome_kept())
      lines.push_back(fmt::format("  keeps the outcome in {:.1f}% of solved positions",
                                  100 * best->outcome_kept()));
  }
  if (const v1::DiskUse& disk = status.disk(); disk.has_seconds_until_full()) {
    lines.push_back(fmt::format(
        "disk: the game log grows by {:.0f} MB an hour, which fills the disk in {:.1f} days",
        disk.bytes_per_second() * 3600 / 1e6, disk.seconds_until_full() / 86'400));
  }
  return lines;
}

}  // namespace ludus::cli
