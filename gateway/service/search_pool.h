#pragma once

#include <atomic>
#include <condition_variable>

#include "core/search/analysis.h"
#include "core/search/limits.h"
#include "core/search/mcts/network_evaluator.h"
#include "core/util/threads.h"
#include "gateway/service/tree_cache.h"

namespace ludus {

constexpr Seconds kProgressInterval{0.2};

// Runs the network searches of all requests on a few threads. A thread takes each of its searches
// one step further and then evaluates their leaves together, as self-play does. Thread-safe.
class SearchPool {
 public:
  explicit SearchPool(int threads);

  // Returns once the search has ended. A classical player searches on the caller's thread. A model
  // has an evaluator for each of the pool's threads, for this pool alone. The observer is called on
  // the caller's thread; if it asks for progress, the candidates come with their replies. An
  // analysis, which is a search that reports its progress, goes on with the tree of a recent one of
  // the same game.
  Analysis search(const MoveRequest& request, const SharedServedPlayer& player,
                  const SearchObserver& observer);
  // The same, but with one answer for one request, whatever else the pool has done or is doing.
  Analysis search_repeatably(const MoveRequest& request, const SharedServedPlayer& player,
                             const Cancelled& cancelled);

 private:
  struct Job;
  struct Worker {
    std::vector<Job*> jobs;
    std::atomic<std::size_t> tree_bytes = 0;
    std::condition_variable_any has_work;
  };

  Analysis search_tree(const MoveRequest& request, const SharedServedPlayer& player,
                       const SearchParameters& wanted, const SearchObserver& observer);
  void work(std::size_t worker, const std::stop_token& stop);
  void step(std::size_t worker, const std::vector<Job*>& jobs) noexcept;
  static void hand_over(Worker& worker, const std::vector<Job*>& jobs);

  std::mutex mutex_;  // For the workers, and for what a job shares with its caller.
  std::vector<Worker> workers_;
  TreeCache trees_;
  // Declared last, so that the threads end before the members that they use are destroyed.
  ThreadGroup threads_;
};

}  // namespace ludus
