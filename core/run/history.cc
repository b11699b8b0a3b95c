#include "core/run/history.h"

#include <fmt/format.h>

namespace ludus {

HistoryRow row_of(const v1::RunStatus& status) {
  HistoryRow row = {{"step", status.progress().step()},
                    {"time", status.time()},
                    {"games", status.games()},
                    {"positions", status.positions()},
                    {"learning_rate", status.learning_rate()},
                    {"policy_loss", status.losses().policy()},
                    {"value_loss", status.losses().value()},
                    {"auxiliary_loss", status.losses().auxiliary()}};
  if (status.core_seconds() > 0) row["core_hours"] = status.core_seconds() / 3600;
  if (const v1::Accuracy& held_out = status.held_out(); held_out.positions() > 0) {
    row.insert({{"held_out_policy_loss", held_out.policy_loss()},
                {"held_out_value_mse", held_out.value_mse()},
                {"held_out_top1", held_out.top1()}});
  }
  return row;
}

HistoryRow row_of(const v1::Verdict& verdict) {
  HistoryRow row = {{"step", verdict.candidate().step()}, {"time", verdict.time()}};
  if (verdict.decision() == v1::DECISION_PROMOTED && !verdict.by_hand() && verdict.has_rating() &&
      verdict.rating().bound() == v1::BOUND_UNSPECIFIED)
    row.insert({{"elo", verdict.rating().elo()}, {"elo_error", verdict.rating().error()}});
  return row;
}

std::vector<HistoryRow> history_table(const RunFolder& folder) {
  std::map<std::uint64_t, HistoryRow> verdicts;
  for (const v1::Verdict& verdict : folder.verdicts())
    verdicts[verdict.candidate().step()].merge(row_of(verdict));
  std::vector<HistoryRow> rows;
  for (const v1::RunStatus& status : folder.history())
    rows.emplace_back(row_of(status)).merge(verdicts[status.progress().step()]);
  // The first model is rated before any training is recorded.
  if (verdicts[0].contains("elo")) {
    if (!rows.empty() && rows[0].contains("core_hours")) verdicts[0]["core_hours"] = 0;
    rows.insert(rows.begin(), verdicts[0]);
  }
  return rows;
}

std::string to_csv(const std::vector<HistoryRow>& rows) {
  std::string text = fmt::format("{}\n", fmt::join(kHistoryColumns, ","));
  for (const HistoryRow& row : rows) {
    for (const std::string_view column : kHistoryColumns) {
      if (row.contains(column)) text += fmt::format("{}", row.at(column));
      text += column == kHistoryColumns.back() ? '\n' : ',';
    }
  }
  return text;
}

}  // namespace ludus
