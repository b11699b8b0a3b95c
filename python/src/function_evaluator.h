#pragma once

#include "core/search/mcts/network_evaluator.h"
#include "python/src/bindings.h"

namespace ludus::python {

// An evaluator whose network is a Python function. It caches nothing, since the function may learn.
// A connection passes on whatever the function raises, and must not be used after that.
std::shared_ptr<NetworkEvaluator> function_evaluator(nb::callable network, const Game& game,
                                                     const Encoding& encoding);

}  // namespace ludus::python
