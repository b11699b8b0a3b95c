#include "gateway/service/search_pool.h"

#include <atomic>
#include <ranges>
#include <set>

#include "core/players/net_search.h"

namespace ludus {
namespace {

using namespace net_search;

// Of all trees together. Beyond it, the largest search gives its answer early.
constexpr std::size_t kTreeBytes = std::size_t{512} << 20;
constexpr Seconds kCancellationPoll{0.05};
// So many of the best moves get a tree, of the replies that have one in so many of their visits.
constexpr std::size_t kTreesShown = 8;
constexpr std::uint32_t kShownShare = 50;

SearchOptions options_of(const Limits& limits, const State& state) {
  SearchOptions options = options_for(visits_within(limits), 1);
  options.prior_temperature = prior_temperature(limits, state);
  return options;
}

Analysis findings(Search& search, bool with_tree) {
  Analysis analysis = with_lines(search);
  if (!with_tree) return analysis;
  for (Analysis::Candidate& best : analysis.candidates | std::views::take(kTreesShown))
    best.replies = search.replies_to(best.move, std::max(2U, best.visits / kShownShare));
  return analysis;
}

}  // namespace

// It lives on its caller's stack, and the caller waits until it is done.
struct SearchPool::Job {
  // The lane's own.
  Search search;
  const Evaluators& evaluators;
  TimeBudget budget;
  bool reports;
  Stopwatch since_report{};
  bool over = false;
  std::optional<Analysis> found{};

  // Shared.
  std::atomic<bool> cancelled = false;
  std::optional<Analysis> news{};
  bool done = false;
  std::condition_variable changed{};

  void advance(Evaluator& evaluator) {
    if (cancelled || budget.exhausted()) search.cut_short();
    over = search.advance(evaluator);
    if (!over && !(reports && search.has_root() && since_report.elapsed() > kProgressInterval))
      return;
    since_report.restart();
    found = findings(search, reports);
  }
};

SearchPool::SearchPool(int threads) : lanes_(threads) {
  for (std::size_t lane = 0; lane < lanes_.size(); ++lane)
    threads_.spawn([this, lane](const std::stop_token& stop) { work(lane, stop); });
}

Analysis SearchPool::search(const State& state, const Evaluators& evaluators, const Limits& limits,
                            const Watcher& watcher) {
  Job job{Search(state, options_of(limits, state), 0), evaluators, TimeBudget(limits),
          watcher.progress != nullptr};
  job.search.start(visits_within(limits));
  std::unique_lock lock(mutex_);
  Lane& lane =
      *std::ranges::min_element(lanes_, {}, [](const Lane& each) { return each.jobs.size(); });
  lane.jobs.push_back(&job);
  lane.has_work.notify_one();
  std::exception_ptr failure;
  while (!job.changed.wait_for(lock, kCancellationPoll, [&] { return job.done; })) {
    const std::optional<Analysis> news = std::exchange(job.news, std::nullopt);
    lock.unlock();
    try {
      if (news && !failure) watcher.progress(*news);
      if (watcher.gave_up()) job.cancelled = true;
    } catch (...) {
      failure = std::current_exception();
      job.cancelled = true;
    }
    lock.lock();
  }
  if (failure) std::rethrow_exception(failure);
  return std::move(*job.news);
}

void SearchPool::work(std::size_t lane, const std::stop_token& stop) {
  Lane& own = lanes_[lane];
  std::unique_lock lock(mutex_);
  while (own.has_work.wait(lock, stop, [&] { return !own.jobs.empty(); })) {
    const std::vector<Job*> jobs = own.jobs;
    lock.unlock();
    step(lane, jobs);
    lock.lock();
    hand_over(own, jobs);
  }
}

// An evaluator that has thrown still points into its searches. Only a restart mends that.
void SearchPool::step(std::size_t lane, const std::vector<Job*>& jobs) noexcept {
  const auto bytes_of = [](const Job* job) { return job->search.bytes(); };
  std::size_t bytes = 0;
  std::set<Evaluator*> waiting;
  for (Job* job : jobs) {
    Evaluator& evaluator = *job->evaluators[lane];
    job->advance(evaluator);
    waiting.insert(&evaluator);
    bytes += bytes_of(job);
  }
  for (Evaluator* evaluator : waiting) evaluator->flush();
  if (bytes > kTreeBytes / lanes_.size()) std::ranges::max(jobs, {}, bytes_of)->search.cut_short();
}

void SearchPool::hand_over(Lane& lane, const std::vector<Job*>& jobs) {
  for (Job* job : jobs) {
    if (job->found) job->news = std::exchange(job->found, std::nullopt);
    if (!job->over) continue;
    std::erase(lane.jobs, job);
    job->done = true;
    job->changed.notify_one();
  }
}

}  // namespace ludus
