#pragma once

#include "core/search/mcts/mcts.h"

// The loops that take searches to their end. `cancelled` is asked before every batch, on the
// calling thread. However a search ends, it then has a move to give.
namespace ludus {

// Several searches side by side, which fill one evaluator's batches together.
void run_searches(std::span<Mcts> searches, LeafEvaluator& evaluator, int visits,
                  const Cancelled& cancelled = {});

// One search, with a worker and a thread for each evaluator. `cancelled` may look at the search.
void run_on_threads(Mcts& search, std::span<const std::unique_ptr<LeafEvaluator>> evaluators,
                    int visits, const Cancelled& cancelled = {});

}  // namespace ludus
