#include "gateway/service/search_pool.h"

#include <ranges>
#include <set>

#include "core/players/net_search.h"

namespace ludus {
namespace {

using namespace net_search;

// The limit on the bytes of all running searches' trees. Beyond it, the largest search gives its
// answer early.
constexpr std::size_t kTreeBytes = std::size_t{512} << 20;
constexpr Seconds kCancellationPoll{0.05};
// An analysis shows a tree of replies for this many of the best moves. A reply is shown if it has
// at least 1/kShownShare of its move's visits.
constexpr std::size_t kTreesShown = 8;
constexpr std::uint32_t kShownShare = 50;

Analysis findings(Mcts& search, bool with_tree) {
  Analysis analysis = with_lines(search);
  if (!with_tree) return analysis;
  for (Analysis::Candidate& best : analysis.candidates | std::views::take(kTreesShown))
    best.replies = search.replies_to(best.move, std::max(2U, best.visits / kShownShare));
  return analysis;
}

}  // namespace

// It lives on its caller's stack, and the caller waits until it is done.
struct SearchPool::Job {
  // Only the worker's thread uses these.
  Mcts search;
  const LeafEvaluators& evaluators;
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

  void advance(LeafEvaluator& evaluator) {
    if (cancelled || budget.exhausted()) search.cut_short();
    over = search.advance(evaluator);
    if (!over && !(reports && search.has_root() && since_report.elapsed() > kProgressInterval))
      return;
    since_report.restart();
    found = findings(search, reports);
  }
};

SearchPool::SearchPool(int threads) : workers_(threads) {
  for (std::size_t worker = 0; worker < workers_.size(); ++worker)
    threads_.spawn([this, worker](const std::stop_token& stop) { work(worker, stop); });
}

Analysis SearchPool::search(const MoveRequest& request, const SharedServedPlayer& player,
                            const SearchObserver& observer) {
  if (!player->model) return player->classical(fresh_seed())->think(request, observer);
  return search_tree(request, player, request.tuning.applied_to(player->search), observer);
}

// With several leaves in flight, the tree would depend on which of them the cache holds.
Analysis SearchPool::search_repeatably(const MoveRequest& request, const SharedServedPlayer& player,
                                       const Cancelled& cancelled) {
  if (!player->model) return player->classical(0)->think(request, {cancelled});
  SearchParameters wanted = player->search;
  wanted.leaves_at_once = 1;
  return search_tree(request, player, wanted, {cancelled});
}

Analysis SearchPool::search_tree(const MoveRequest& request, const SharedServedPlayer& player,
                                 const SearchParameters& wanted, const SearchObserver& observer) {
  const Limits& limits = request.limits;
  const bool is_analysis = observer.progress != nullptr;
  const SearchParameters parameters = parameters_for(wanted, limits, *request.state);
  std::optional<KeptSearch> kept =
      is_analysis && !observer.restricts() ? trees_.take(player, *request.line) : std::nullopt;
  Job job{continue_search(kept, request, parameters, 0), player->evaluators, TimeBudget(limits),
          is_analysis};
  // A request gets no more visits than it asks for.
  if (job.search.root_visits() > visits_within(limits))
    job.search = Mcts(*request.state, parameters, 0);
  job.search.restrict_to(observer.only, observer.bans);
  job.search.start(visits_within(limits) - job.search.root_visits());
  std::unique_lock lock(mutex_);
  Worker& worker =
      *std::ranges::min_element(workers_, {}, [](const Worker& each) { return each.jobs.size(); });
  worker.jobs.push_back(&job);
  worker.has_work.notify_one();
  std::exception_ptr failure;
  while (!job.changed.wait_for(lock, kCancellationPoll, [&] { return job.done; })) {
    const std::optional<Analysis> news = std::exchange(job.news, std::nullopt);
    lock.unlock();
    try {
      if (news && !failure) observer.progress(*news);
      if (observer.is_cancelled()) job.cancelled = true;
    } catch (...) {
      failure = std::current_exception();
      job.cancelled = true;
    }
    lock.lock();
  }
  if (failure) std::rethrow_exception(failure);
  lock.unlock();
  if (is_analysis) trees_.keep(player, {*request.line, std::move(job.search)});
  return std::move(*job.news);
}

void SearchPool::work(std::size_t worker, const std::stop_token& stop) {
  Worker& own = workers_[worker];
  std::unique_lock lock(mutex_);
  while (own.has_work.wait(lock, stop, [&] { return !own.jobs.empty(); })) {
    const std::vector<Job*> jobs = own.jobs;
    lock.unlock();
    step(worker, jobs);
    lock.lock();
    hand_over(own, jobs);
  }
}

// It is noexcept because an evaluator that has thrown still points into its searches, so the
// process cannot safely go on.
void SearchPool::step(std::size_t worker, const std::vector<Job*>& jobs) noexcept {
  const auto bytes_of = [](const Job* job) { return job->search.bytes(); };
  std::size_t bytes = 0;
  std::set<LeafEvaluator*> waiting;
  for (Job* job : jobs) {
    LeafEvaluator& evaluator = *job->evaluators[worker];
    job->advance(evaluator);
    waiting.insert(&evaluator);
    bytes += bytes_of(job);
  }
  for (LeafEvaluator* evaluator : waiting) evaluator->start();
  for (LeafEvaluator* evaluator : waiting) evaluator->collect();
  workers_[worker].tree_bytes = bytes;
  std::size_t total = 0;
  for (const Worker& each : workers_) total += each.tree_bytes;
  if (total > kTreeBytes && bytes > kTreeBytes / workers_.size())
    std::ranges::max(jobs, {}, bytes_of)->search.cut_short();
}

void SearchPool::hand_over(Worker& worker, const std::vector<Job*>& jobs) {
  for (Job* job : jobs) {
    if (job->found) job->news = std::exchange(job->found, std::nullopt);
    if (!job->over) continue;
    std::erase(worker.jobs, job);
    job->done = true;
    job->changed.notify_one();
  }
  if (worker.jobs.empty()) worker.tree_bytes = 0;
}

}  // namespace ludus
