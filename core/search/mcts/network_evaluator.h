#pragma once

#include <functional>
#include <optional>

#include "core/inference/backend.h"
#include "core/inference/device.h"
#include "core/inference/precision.h"
#include "core/model/model.h"
#include "core/search/mcts/leaf_evaluator.h"

namespace ludus {

struct NetworkOptions {
  using Wrap = std::function<std::unique_ptr<LeafEvaluator>(std::unique_ptr<LeafEvaluator>)>;

  Precision precision = Precision::kFp32;
  int threads = 1;
  // With a seed, each position is shown in a symmetry that the two pick together, and symmetric
  // positions share an answer. Without, it is shown as it is.
  std::optional<std::uint64_t> symmetry_seed{};
  Device device{};
  // If set, it wraps each thread's network, and the cache keeps the wrapper's answers.
  Wrap wrap{};
  // Each is run if the model has it. Where only the ownership head is, the lead is the count of the
  // cells that it expects.
  ExtraHeads extra{};
};

using LeafEvaluators = std::vector<std::unique_ptr<LeafEvaluator>>;

// The model once for each thread, behind one cache of a few dozen megabytes. On a GPU, all of the
// process's evaluators of one model fill batches together.
LeafEvaluators make_evaluators(const SharedModel& model, const NetworkOptions& options);

inline std::unique_ptr<LeafEvaluator> make_evaluator(const SharedModel& model,
                                                     const NetworkOptions& options) {
  return std::move(make_evaluators(model, options).front());
}

}  // namespace ludus
