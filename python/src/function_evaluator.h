#pragma once

#include "core/search/mcts/leaf_evaluator.h"
#include "python/src/bindings.h"

namespace ludus::python {

// Makes evaluators whose network is a Python function. Copying it needs no GIL. An evaluator
// passes on whatever the function raises, and must not be used after that.
using EvaluatorFactory = std::function<std::unique_ptr<LeafEvaluator>()>;
EvaluatorFactory function_evaluators(nb::callable network, const Encoding& encoding);

}  // namespace ludus::python
