#pragma once

#include "core/cluster/keys.h"
#include "core/train/reducer.h"
#include "learner/ranks/rendezvous.h"

namespace gloo {
class Context;
}

namespace ludus {

// A learner's ranks, connected by Gloo. Every call throws RankLost if it takes longer than the
// timeout, and the group is then unusable. Use it from one thread at a time.
class ProcessGroup final : public Reducer {
 public:
  // Waits for the other ranks. Throws InputError if `keys` do not allow a port without
  // authentication, or if the ranks' devices do not go together.
  ProcessGroup(const RegistryAddress& registry, const Keys& keys, const RankConfig& ranks,
               Seconds timeout, const WaitCallback& on_wait);

  int rank() const override;
  int size() const override;
  void sum(std::span<float> values) override;

  void send(int rank, std::string_view bytes);
  std::string receive(int rank);

 private:
  std::shared_ptr<gloo::Context> context_;
};

}  // namespace ludus
