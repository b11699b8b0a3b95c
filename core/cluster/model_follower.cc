#include "core/cluster/model_follower.h"

#include "core/util/error.h"
#include "core/util/threads.h"

namespace ludus {

void ModelFollower::follow(const std::stop_token& stop) {
  do {
    std::string obstacle;
    try {
      obstacle = poll();
    } catch (const RedisUnavailable& error) {
      obstacle = error.what();
    }
    const std::scoped_lock lock(mutex_);
    obstacle_ = obstacle;
  } while (pause(Seconds(0.1), stop));
}

std::string ModelFollower::poll() {
  const std::string run_id = registry_.owner().value_or("");
  const v1::Candidate latest = registry_.latest().value_or(v1::Candidate());
  const v1::Candidate wanted = pointer_ == ModelPointer::kLatest
                                   ? latest
                                   : registry_.best().value_or(v1::Verdict()).candidate();
  const std::shared_ptr<const PublishedModel> model = current();
  const bool is_current = model && model->candidate.id() == wanted.id() && model->run_id == run_id;
  std::string problem = wanted.id().empty() || is_current ? "" : take(wanted, run_id);
  if (!model && !problem.empty()) take_earlier_promotion(run_id);
  std::string fault = registry_.publishing_fault();
  const std::scoped_lock lock(mutex_);
  training_has_ended_ = latest.last();
  publishing_fault_ = std::move(fault);
  return problem;
}

// A role that has only just started has no model of its own to keep.
void ModelFollower::take_earlier_promotion(const std::string& run_id) {
  const std::vector<v1::Candidate> promoted = promoted_in(registry_.verdicts(0));
  for (std::size_t i = 0; i < std::min(promoted.size(), Registry::kKeptModels); ++i) {
    if (take(promoted[i], run_id).empty()) return;
  }
}

std::string ModelFollower::take(const v1::Candidate& candidate, const std::string& run_id) {
  const ModelFetcher::Fetched fetched = fetcher_.fetch(candidate);
  if (!fetched.model) return fetched.problem;
  const std::scoped_lock lock(mutex_);
  current_ =
      std::make_shared<const PublishedModel>(PublishedModel{candidate, fetched.model, run_id});
  return "";
}

std::string ModelFollower::remark() const {
  const std::scoped_lock lock(mutex_);
  return obstacle_.empty() ? "" : "; " + obstacle_;
}

std::string ModelFollower::publishing_fault() const {
  const std::scoped_lock lock(mutex_);
  return publishing_fault_;
}

std::shared_ptr<const PublishedModel> ModelFollower::current() const {
  const std::scoped_lock lock(mutex_);
  return current_;
}

bool ModelFollower::training_has_ended() const {
  const std::scoped_lock lock(mutex_);
  return training_has_ended_;
}

std::string ModelFollower::waiting_for() const {
  const std::scoped_lock lock(mutex_);
  if (!obstacle_.empty()) return "waiting for a model; " + obstacle_;
  return pointer_ == ModelPointer::kLatest ? "waiting for the learner's first model"
                                           : "waiting for the first promotion";
}

}  // namespace ludus
