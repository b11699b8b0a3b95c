#pragma once

#include "core/data/replay_buffer.h"
#include "core/util/clock.h"
#include "ludus/v1/run.pb.h"

namespace ludus {

// Gathers what the web page shows of a run. Use it from one thread.
class RunViewBuilder {
 public:
  explicit RunViewBuilder(const std::vector<v1::RunStatus>& history);

  void add(const v1::RunStatus& status);
  // Nothing if the last view is still recent.
  std::optional<v1::RunView> take(const ReplayBuffer& replay_buffer);

 private:
  std::vector<v1::RunStatus> history_;   // Every `stride_`th.
  std::optional<v1::RunStatus> newest_;  // The newest status, if `history_` lacks it.
  std::size_t stride_ = 1;
  std::size_t seen_ = 0;
  Stopwatch since_taken_;
};

}  // namespace ludus
