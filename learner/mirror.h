#pragma once

#include <mutex>
#include <stop_token>

#include "core/cluster/registry.h"
#include "learner/run_folder.h"

namespace ludus {

// Keeps the registry and the run folder alike: candidates go out, verdicts and promoted models come
// back, and an emptied registry is filled again. Training never waits for it. Thread-safe.
class Mirror {
 public:
  Mirror(const RegistryAddress& address, RunFolder folder, std::string run_id);

  // Call it from one thread. Throws InputError if the registry holds another run.
  void run(const std::stop_token& stop);

  // Replaces any earlier offer that has not gone out yet.
  void offer(const v1::Candidate& candidate, std::string model);
  // Whether the verdict on this model is in the run folder.
  bool has_verdict(const std::string& id) const;

 private:
  struct Offer {
    v1::Candidate candidate;
    std::string model;
  };

  void synchronise();
  void claim_registry();
  void fetch_verdicts();

  Registry registry_;
  std::string run_name_;
  RunFolder folder_;
  std::string run_id_;
  mutable std::mutex mutex_;
  std::shared_ptr<const Offer> offer_;
  std::vector<v1::Verdict> verdicts_;  // Changed only by `run`, which may read it without the lock.
};

}  // namespace ludus
