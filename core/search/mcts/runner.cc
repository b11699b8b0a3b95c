#include "core/search/mcts/runner.h"

#include "core/util/threads.h"

namespace ludus {

void run_searches(std::span<Search> searches, Evaluator& evaluator, int visits,
                  const Cancelled& cancelled) {
  for (Search& search : searches) search.start(visits);
  for (bool over = false; !over;) {
    const bool stop = cancelled && cancelled();
    over = true;
    for (Search& search : searches) {
      if (stop) search.cut_short();
      over = search.advance(evaluator) && over;
    }
    evaluator.flush();
  }
}

// Nearly all the time goes into the network, so one lock around all else is enough.
void run_lanes(Search& search, std::span<const std::unique_ptr<Evaluator>> evaluators, int visits,
               const Cancelled& cancelled) {
  std::mutex mutex;
  const auto drive = [&](int lane, const std::stop_token& failure) {
    for (bool over = false; !over && !failure.stop_requested();) {
      std::unique_lock lock(mutex);
      if (lane == 0 && cancelled && cancelled()) search.cut_short();
      over = search.advance(*evaluators[lane], lane);
      const bool blocked = !search.is_waiting(lane);
      lock.unlock();
      evaluators[lane]->flush();
      if (blocked && evaluators.size() > 1) std::this_thread::yield();
    }
  };
  search.start(visits);
  ThreadGroup helpers;
  for (int lane = 1; lane < std::ssize(evaluators); ++lane)
    helpers.spawn([&drive, lane](const std::stop_token& failure) { drive(lane, failure); });
  drive(0, helpers.token());
  helpers.join();
}

}  // namespace ludus
