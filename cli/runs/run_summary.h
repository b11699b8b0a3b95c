#pragma once

#include "core/cluster/registry.h"
#include "core/run/run_folder.h"

namespace ludus::cli {

// Where a run stands, live or stopped.
struct RunSummary {
  v1::RunIdentity identity;
  v1::RunStatus status;
  std::vector<v1::Verdict> verdicts;
  bool running;

  // Throws InputError.
  explicit RunSummary(const RunFolder& folder);
  explicit RunSummary(Registry& registry);

  // Counts the models that passed the gate. The first model and manual promotions are not counted.
  int promotions() const;

  std::string to_json() const;
  std::string training_line() const;
  std::vector<std::string> result_lines() const;
};

}  // namespace ludus::cli
