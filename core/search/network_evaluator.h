#pragma once

#include <optional>

#include "core/net/model.h"
#include "core/net/precision.h"
#include "core/search/evaluator.h"

namespace ludus {

struct NetworkOptions {
  Precision precision = Precision::kFp32;
  int threads = 1;
  // With a seed, each position is shown in a symmetry that the two pick together. Without, as it
  // is.
  std::optional<std::uint64_t> symmetry_seed{};
};

// The model on the CPU, behind a cache of a few dozen megabytes.
std::unique_ptr<Evaluator> make_evaluator(const SharedModel& model, const NetworkOptions& options);

}  // namespace ludus
