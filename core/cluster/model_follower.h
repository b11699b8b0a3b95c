#pragma once

#include <mutex>
#include <stop_token>

#include "core/cluster/registry.h"
#include "core/net/model.h"

namespace ludus {

struct PublishedModel {
  v1::Candidate candidate;
  SharedModel model;
  std::string run_id{};
};

// Keeps up with one of the registry's pointers. While Redis is away or empty, it keeps the model
// that it has. Thread-safe.
class ModelFollower {
 public:
  enum class Pointer { kLatest, kBest };

  ModelFollower(const RegistryAddress& address, const Game& game, Pointer pointer)
      : registry_(address), game_(game), pointer_(pointer) {}

  // Polls until it is stopped; call it from one thread. Throws InputError for another game's model.
  void follow(const std::stop_token& stop);

  // Null until there is one.
  std::shared_ptr<const PublishedModel> current() const;
  // Whether the learner has published its last model.
  bool training_has_ended() const;
  // Why there is no model yet.
  std::string waiting_for() const;

 private:
  void poll();

  Registry registry_;
  const Game& game_;
  Pointer pointer_;
  mutable std::mutex mutex_;
  std::shared_ptr<const PublishedModel> current_;
  bool training_has_ended_ = false;
  std::string obstacle_;
};

}  // namespace ludus
