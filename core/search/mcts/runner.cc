#include "core/search/mcts/runner.h"

#include "core/util/threads.h"

namespace ludus {

void run_searches(std::span<Mcts> searches, LeafEvaluator& evaluator, int visits,
                  const Cancelled& cancelled) {
  for (Mcts& search : searches) search.start(visits);
  for (bool over = false; !over;) {
    const bool stop = cancelled && cancelled();
    over = true;
    for (Mcts& search : searches) {
      if (stop) search.cut_short();
      over = search.advance(evaluator) && over;
    }
    evaluator.collect();
  }
}

void run_on_threads(Mcts& search, std::span<const std::unique_ptr<LeafEvaluator>> evaluators,
                    int visits, const Cancelled& cancelled) {
  const int workers = search.parameters().workers;
  LUDUS_ASSERT(workers <= std::ssize(evaluators));
  // Returns true once the worker has no more to do.
  const auto step = [&](int worker) {
    if (worker == 0 && cancelled && cancelled()) search.cut_short();
    const bool over = search.advance(*evaluators[worker], worker);
    if (!search.is_waiting(worker) && workers > 1) std::this_thread::yield();
    evaluators[worker]->collect();
    return over;
  };
  const auto drive = [&](int worker, const std::stop_token& failure) {
    while (!step(worker) && !failure.stop_requested()) {
    }
  };
  search.start(visits);
  // The first worker makes the root by itself.
  while (!step(0) && (workers == 1 || !search.has_root())) {
  }
  while (search.has_work() || search.is_waiting(0)) {
    search.begin_sharing();
    ThreadGroup helpers;
    for (int worker = 1; worker < workers; ++worker)
      helpers.spawn([&drive, worker](const std::stop_token& failure) { drive(worker, failure); });
    drive(0, helpers.token());
    helpers.join();
    search.end_sharing();
  }
}

}  // namespace ludus
