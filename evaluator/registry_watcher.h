#pragma once

#include <atomic>
#include <mutex>

#include "core/cluster/role.h"

namespace ludus {

// Watches the registry while the evaluator is busy with a match: it sees the run's last model come,
// keeps the candidate reserved, and shows the best model in the metrics. Thread-safe.
class RegistryWatcher {
 public:
  explicit RegistryWatcher(const Role& role);

  // Call it from one thread.
  void watch(const std::stop_token& stop);

  // Returns false if another evaluator has the candidate. Otherwise it is this one's until the next
  // call, or until this process stalls.
  bool reserve(const std::string& id, Registry& registry);
  // Lets the reservation lapse, so that another evaluator can take the candidate.
  void release();
  bool last_is_out() const { return last_is_out_; }

 private:
  std::string reserved() const;
  void show(const v1::Verdict& best) const;

  const Role& role_;
  std::string name_;
  std::atomic<bool> last_is_out_ = false;
  mutable std::mutex mutex_;
  std::string reserved_;
};

}  // namespace ludus
