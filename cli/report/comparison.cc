#include "cli/report/comparison.h"

#include <fmt/core.h>

#include <set>

#include "cli/report/chart.h"
#include "cli/report/page.h"
#include "core/arena/ladder.h"
#include "core/cluster/registry.h"
#include "core/config/preset_reader.h"
#include "core/config/settings.h"
#include "core/run/history.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

using Facts = std::map<std::string, std::string>;

Facts facts_of(const RunFolder& run) {
  Facts facts;
  if (exists(run.resolved_preset())) {
    Preset preset = read_preset(read_file(run.resolved_preset(), 1 << 20), run.resolved_preset());
    for (const Setting& setting : settings_of(preset)) facts[setting.key] = setting.text();
  }
  for (const v1::RunStart& start : run.starts()) {
    facts["Ludus"] = start.ludus();
    facts["processor"] = fmt::format("{}, {} cores", start.processor(), start.cores());
  }
  facts.erase("name");
  return facts;
}

std::string table_of_differences(const std::vector<std::string>& names, std::vector<Facts> runs) {
  std::set<std::string> keys;
  for (const Facts& facts : runs) {
    for (const auto& [key, value] : facts) keys.insert(key);
  }
  std::string rows;
  for (const std::string& key : keys) {
    if (std::ranges::all_of(runs, [&](Facts& facts) { return facts[key] == runs[0][key]; }))
      continue;
    rows += "<tr><th>" + escape_html(key);
    for (Facts& facts : runs) rows += "<td>" + escape_html(facts[key]);
    rows += '\n';
  }
  if (rows.empty()) return "<p>The runs have the same settings.\n";
  std::string heading = "<table><tr><th>";
  for (const std::string& name : names) heading += "<th>" + escape_html(name);
  return heading + '\n' + rows + "</table>\n";
}

class Curves {
 public:
  // Runs from before core-hours were counted can be compared only by their steps.
  explicit Curves(bool by_cost) : across_(by_cost ? "core_hours" : "step") {}

  void add(const std::string& name, const std::vector<HistoryRow>& rows,
           const std::vector<v1::Verdict>& verdicts) {
    std::map<double, double> place_of_step = {{0, 0}};
    for (const HistoryRow& row : rows) {
      if (!row.contains(across_)) continue;
      const double x = place_of_step[row.at("step")] = row.at(across_);
      if (row.contains("elo")) elo_.add(name, {x, row.at("elo"), row.at("elo_error")});
    }
    for (const HistoryRow& row : thinned(rows, kMostPoints)) {
      if (!row.contains(across_) || !row.contains("held_out_policy_loss")) continue;
      policy_.add(name, {row.at(across_), row.at("held_out_policy_loss")});
      value_.add(name, {row.at(across_), row.at("held_out_value_mse")});
    }
    for (const v1::Verdict& verdict : verdicts) {
      const auto place = place_of_step.find(verdict.candidate().step());
      if (place == place_of_step.end() || verdict.by_hand()) continue;
      for (const v1::AnchorResult& result : verdict.anchors()) {
        anchors_.try_emplace(result.player(), Chart{"Score against " + result.player() + ", %"})
            .first->second.add(name, {place->second, 100 * score_in(result)});
      }
    }
  }

  std::string to_html() const {
    std::string html = elo_.to_html() + policy_.to_html() + value_.to_html();
    for (const auto& [player, chart] : anchors_) html += chart.to_html();
    return html;
  }

 private:
  static constexpr std::size_t kMostPoints = 200;

  std::string_view across_;
  Chart elo_{"Elo against the anchors, with its 95% interval"};
  Chart policy_{"Held-out policy loss"};
  Chart value_{"Held-out value error"};
  std::map<std::string, Chart> anchors_;
};

}  // namespace

std::string comparison_page(const std::vector<RunFolder>& runs) {
  const bool by_cost = std::ranges::all_of(runs, [](const RunFolder& run) {
    run.identity();
    return run.status().core_seconds() > 0;
  });
  Curves curves(by_cost);
  std::vector<std::string> names;
  std::vector<Facts> facts;
  for (const RunFolder& run : runs) {
    curves.add(names.emplace_back(run.root().string()), history_table(run), run.verdicts());
    facts.push_back(facts_of(run));
  }
  const bool same_scale = std::ranges::all_of(facts, [&](Facts& each) {
    return each["game"] == facts[0]["game"] && each["gate.anchors"] == facts[0]["gate.anchors"] &&
           each["gate.visits"] == facts[0]["gate.visits"] && each["gate.anchors"] != "[]";
  });
  return html_page(
      fmt::format("{} runs", runs.size()),
      fmt::format("<p>Every curve is over {}. Each run's losses are on its own held-out games.\n{}"
                  "<main>\n{}</main>\n<h2>What differs</h2>\n{}",
                  by_cost ? "core-hours" : "training steps, because a run has no core-hours",
                  same_scale ? ""
                             : "<p><b>The ratings are on different scales,</b> because the runs do "
                               "not share their anchors and visits. Use ludus tournament.\n",
                  curves.to_html(), table_of_differences(names, facts)));
}

}  // namespace ludus::cli
