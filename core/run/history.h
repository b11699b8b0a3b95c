// A run's learning curves as a table of numbers.
#pragma once

#include <array>
#include <map>

#include "core/run/run_folder.h"

namespace ludus {

// What is known at one step, under the names of kHistoryColumns.
using HistoryRow = std::map<std::string_view, double>;

constexpr auto kHistoryColumns = std::to_array<std::string_view>(
    {"step", "time", "core_hours", "games", "positions", "learning_rate", "policy_loss",
     "value_loss", "auxiliary_loss", "held_out_policy_loss", "held_out_value_mse", "held_out_top1",
     "elo", "elo_error"});

HistoryRow row_of(const v1::RunStatus& status);
// Only a promoted model has a rating, and only one that is no mere bound is given.
HistoryRow row_of(const v1::Verdict& verdict);

// A row for each published model.
std::vector<HistoryRow> history_table(const RunFolder& folder);
// What a row lacks is left empty.
std::string to_csv(const std::vector<HistoryRow>& rows);

}  // namespace ludus
