#pragma once

#include <mutex>
#include <stop_token>

#include "core/cluster/model_fetcher.h"
#include "core/cluster/registry.h"
#include "core/config/choices.h"
#include "core/model/model.h"

namespace ludus {

struct PublishedModel {
  v1::Candidate candidate;
  SharedModel model;
  std::string run_id{};
};

// Keeps up with one of the registry's pointers. While Redis is away or empty, or names a model that
// cannot be read, it keeps the model that it has. Thread-safe.
class ModelFollower {
 public:
  ModelFollower(const RegistryAddress& address, const Game& game, ModelPointer pointer,
                Monitor& monitor)
      : registry_(address), fetcher_(registry_, game, monitor), pointer_(pointer) {}

  // Polls until it is stopped; call it from one thread. Throws InputError as ModelFetcher does.
  void follow(const std::stop_token& stop);

  // Null until there is one.
  std::shared_ptr<const PublishedModel> current() const;
  // Whether the learner has published its last model.
  bool training_has_ended() const;
  // Why there is no model yet.
  std::string waiting_for() const;
  // Why the model is not the one that the pointer names, as a clause to append; empty if it is.
  std::string remark() const;
  // Why the learner cannot publish models; empty while it can.
  std::string publishing_fault() const;

 private:
  // Returns why it could not get the wanted model; empty if it has it.
  std::string poll();
  void take_earlier_promotion(const std::string& run_id);
  std::string take(const v1::Candidate& candidate, const std::string& run_id);

  Registry registry_;
  ModelFetcher fetcher_;
  ModelPointer pointer_;
  mutable std::mutex mutex_;
  std::shared_ptr<const PublishedModel> current_;
  bool training_has_ended_ = false;
  std::string obstacle_;
  std::string publishing_fault_;
};

}  // namespace ludus
