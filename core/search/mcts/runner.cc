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
    evaluator.flush();
  }
}

// Nearly all the time goes into the network, so one lock around all else is enough.
void run_on_threads(Mcts& search, std::span<const std::unique_ptr<LeafEvaluator>> evaluators,
                    int visits, const Cancelled& cancelled) {
  std::mutex mutex;
  const auto drive = [&](int worker, const std::stop_token& failure) {
    for (bool over = false; !over && !failure.stop_requested();) {
      std::unique_lock lock(mutex);
      if (worker == 0 && cancelled && cancelled()) search.cut_short();
      over = search.advance(*evaluators[worker], worker);
      const bool blocked = !search.is_waiting(worker);
      lock.unlock();
      evaluators[worker]->flush();
      if (blocked && evaluators.size() > 1) std::this_thread::yield();
    }
  };
  search.start(visits);
  ThreadGroup helpers;
  for (int worker = 1; worker < std::ssize(evaluators); ++worker)
    helpers.spawn([&drive, worker](const std::stop_token& failure) { drive(worker, failure); });
  drive(0, helpers.token());
  helpers.join();
}

}  // namespace ludus
