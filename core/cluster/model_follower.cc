#include "core/cluster/model_follower.h"

#include "core/util/error.h"
#include "core/util/threads.h"

namespace ludus {

void ModelFollower::follow(const std::stop_token& stop) {
  do {
    std::string obstacle;
    try {
      poll();
    } catch (const RedisUnavailable& error) {
      obstacle = error.what();
    }
    const std::scoped_lock lock(mutex_);
    obstacle_ = obstacle;
  } while (pause(Seconds(0.1), stop));
}

void ModelFollower::poll() {
  const std::string run_id = registry_.owner().value_or("");
  const v1::Candidate latest = registry_.latest().value_or(v1::Candidate());
  const v1::Candidate wanted =
      pointer_ == Pointer::kLatest ? latest : registry_.best().value_or(v1::Verdict()).candidate();
  std::shared_ptr<const PublishedModel> model = current();
  if (!wanted.id().empty() &&
      (!model || model->candidate.id() != wanted.id() || model->run_id != run_id)) {
    if (const std::optional<std::string> bytes = registry_.model(wanted.id())) {
      Model parsed = at_place("the registry", [&] { return Model::parse(*bytes, game_); });
      model = std::make_shared<const PublishedModel>(
          PublishedModel{wanted, std::make_shared<const Model>(std::move(parsed)), run_id});
    }
  }
  const std::scoped_lock lock(mutex_);
  current_ = std::move(model);
  training_has_ended_ = latest.last();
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
  if (!obstacle_.empty()) return "waiting for " + obstacle_;
  return pointer_ == Pointer::kLatest ? "waiting for the learner's first model"
                                      : "waiting for the first promotion";
}

}  // namespace ludus
