#include "cli/report/page.h"

#include <fmt/core.h>

#include "cli/report/chart.h"
#include "core/arena/gate.h"
#include "core/arena/ladder.h"
#include "core/util/embed.h"

namespace ludus {
const EmbeddedFiles& report_files();  // NOLINT(misc-use-internal-linkage): generated
}

namespace ludus::cli {
namespace {

constexpr std::size_t kMostPoints = 400;
// A percentage of games needs many games for each point, so these charts have fewer points.
constexpr std::size_t kMostPeriods = 40;
constexpr std::size_t kVerdictsShown = 50;

constexpr std::string_view kHead = R"html(<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
body { max-width: 100em; margin: auto; padding: 1em }
main { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(26em, 100%), 1fr)); gap: 2em }
figure { margin: 0; min-width: 0 } h2 { font-size: 1.1em; margin: 1em 0 .3em } ul { padding-left: 1.2em }
th, td { text-align: left; vertical-align: top; padding: .2em 1em .2em 0 }
figcaption span { display: inline-block; margin-right: 1em }
</style>
)html";

void add_rating(double step, const v1::Rating& rating, Chart& chart) {
  if (rating.bound() == v1::BOUND_LOWER) {
    chart.add("at least", {step, rating.elo() - rating.error()});
  } else if (rating.bound() == v1::BOUND_UPPER) {
    chart.add("at most", {step, rating.elo() + rating.error()});
  } else {
    chart.add("Elo", {step, rating.elo(), rating.error()});
  }
}

std::string strength_charts(const std::vector<v1::Verdict>& verdicts) {
  Chart elo{"Elo of the best model, with its 95% interval"};
  Chart anchors{"Score against fixed players, %"};
  Chart decisions{"Verdicts so far"};
  std::map<std::string, double> counts;
  for (const v1::Verdict& verdict : verdicts) {
    if (verdict.by_hand()) continue;
    const auto step = static_cast<double>(verdict.candidate().step());
    counts[name_of(verdict.decision())] += 1;
    for (const auto& [decision, count] : counts) decisions.add(decision, {step, count});
    if (verdict.decision() != v1::DECISION_PROMOTED) continue;
    if (verdict.has_rating()) add_rating(step, verdict.rating(), elo);
    for (const v1::AnchorResult& result : verdict.anchors())
      anchors.add(result.player(), {step, 100 * score_in(result)});
    if (verdict.has_outcome_kept())
      anchors.add("outcome kept in solved positions", {step, 100 * verdict.outcome_kept()});
  }
  return elo.to_html() + anchors.to_html() + decisions.to_html();
}

std::string loss_charts(const std::vector<v1::RunStatus>& history) {
  Chart policy{"Policy loss"};
  Chart value{"Value loss"};
  Chart accuracy{"Held-out accuracy, %"};
  for (const v1::RunStatus& status : thinned(history, kMostPoints)) {
    const auto step = static_cast<double>(status.progress().step());
    policy.add("training", {step, status.losses().policy()});
    value.add("training", {step, status.losses().value()});
    const v1::Accuracy& held_out = status.held_out();
    if (held_out.positions() == 0) continue;
    policy.add("held out", {step, held_out.policy_loss()});
    value.add("held out, squared error against the result", {step, held_out.value_mse()});
    accuracy.add("top-1", {step, 100 * held_out.top1()});
    accuracy.add("top-5", {step, 100 * held_out.top5()});
    accuracy.add("value sign", {step, 100 * held_out.value_sign()});
  }
  return policy.to_html() + value.to_html() + accuracy.to_html();
}

std::string game_charts(const std::vector<v1::RunStatus>& history) {
  using Status = v1::RunStatus;
  Chart length{"Game length"};
  Chart shares{"Draws and false resignations, %"};
  Status before;
  for (const Status& status : thinned(history, kMostPeriods)) {
    const auto step = static_cast<double>(status.progress().step());
    const auto ratio = [&](auto part, auto whole) {
      return static_cast<double>((status.*part)() - (before.*part)()) /
             ((status.*whole)() - (before.*whole)());
    };
    length.add("moves", {step, ratio(&Status::moves, &Status::games)});
    shares.add("draws", {step, 100 * ratio(&Status::draws, &Status::games)});
    shares.add("false resignations",
               {step, 100 * ratio(&Status::resignations_wrong, &Status::resignations_checked)});
    before = status;
  }
  return length.to_html() + shares.to_html();
}

std::string list_of(const std::vector<std::string>& lines) {
  std::string html = "<ul>\n";
  for (const std::string& line : lines) html += "<li>" + escape_html(line) + '\n';
  return html + "</ul>\n";
}

}  // namespace

std::string html_page(std::string_view title, std::string_view body) {
  // A build without the web page has no script, and shows only each curve's last value.
  const auto script = report_files().find("report.js");
  return fmt::format(
      "{0}<title>{1} · Ludus</title>\n<h1>{1}</h1>\n{2}<script>{3}</script></html>\n", kHead,
      escape_html(title), body, script == report_files().end() ? "" : script->second);
}

std::string report_page(const RunSummary& summary, const std::vector<v1::RunStatus>& history,
                        const std::vector<v1::RunStart>& starts) {
  std::vector<std::string> facts = summary.result_lines();
  facts.insert(facts.begin(),
               fmt::format("{} games, {}", summary.status.games(), summary.training_line()));
  std::vector<std::string> verdicts(std::min(kVerdictsShown, summary.verdicts.size()));
  std::transform(summary.verdicts.rbegin(), summary.verdicts.rbegin() + verdicts.size(),
                 verdicts.begin(), describe);
  if (!starts.empty()) {
    facts.push_back(fmt::format("{:.3g} core-hours, last with Ludus {} on {}, seed {}",
                                summary.status.core_seconds() / 3600, starts.back().ludus(),
                                starts.back().processor(), starts.back().seed()));
  }
  return html_page(summary.identity.preset(),
                   fmt::format("{}<p>Every curve is over training steps.\n<main>\n{}{}{}</main>\n"
                               "<h2>The newest verdicts</h2>\n{}",
                               list_of(facts), strength_charts(summary.verdicts),
                               loss_charts(history), game_charts(history), list_of(verdicts)));
}

}  // namespace ludus::cli
