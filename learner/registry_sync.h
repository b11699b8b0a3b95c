#pragma once

#include <mutex>
#include <stop_token>

#include "core/cluster/registry.h"
#include "core/run/run_folder.h"
#include "core/util/clock.h"

namespace ludus {

// Synchronises the registry and the run folder: candidates go out, verdicts and promoted models
// come back, and a registry that has lost any is filled again. Training never waits for it.
// Thread-safe.
class RegistrySync {
 public:
  RegistrySync(const RegistryAddress& address, RunFolder folder, KeepSettings keep = {});

  // Call it from one thread. Throws InputError if the registry holds another run.
  void run(const std::stop_token& stop);

  // Each replaces any earlier one that has not gone out yet.
  void offer(const v1::Candidate& candidate, std::string model);
  void report(const v1::RunStatus& status);
  void show(v1::RunView view);

  // Whether the verdict on this model is in the run folder.
  bool has_verdict(const std::string& id) const;
  // The run folder's verdicts, without the first `count`.
  std::vector<v1::Verdict> verdicts_from(std::size_t count) const;
  // The best model that the run folder has.
  std::optional<v1::Candidate> best() const;
  // Why a Redis that answers takes no models; empty if it does.
  std::string fault() const;

 private:
  struct Offer {
    v1::Candidate candidate;
    std::string model;
  };

  void synchronise();
  // Nothing if the registry lacks some that the folder has.
  std::optional<std::vector<v1::Verdict>> new_verdicts();
  void refill();
  // Returns false if the registry has lost a new best model before it could be saved.
  bool save(const std::vector<v1::Verdict>& fresh);
  void send_models();
  void try_to_send_models();

  Registry registry_;
  std::string run_name_;
  RunFolder folder_;
  v1::RunIdentity identity_;
  KeepSettings keep_;
  Stopwatch since_eviction_check_;

  mutable std::mutex mutex_;
  std::shared_ptr<const Offer> offer_;
  std::optional<v1::RunStatus> status_;
  std::optional<v1::RunView> view_;
  std::string fault_;
  std::vector<v1::Verdict> verdicts_;  // Changed only by `run`, which may read it without the lock.
};

}  // namespace ludus
