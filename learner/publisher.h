#pragma once

#include <string>

#include "core/cluster/role.h"
#include "core/data/replay_buffer.h"
#include "core/game/value_labeler.h"
#include "core/model/model.h"
#include "learner/registry_sync.h"

namespace ludus {

// Offers the newest model to the gate, with the measurements that the gate needs to judge it. Use
// it from one thread.
class Publisher {
 public:
  Publisher(const Role& role, const RunFolder& folder, const ReplayBuffer& replay_buffer,
            RegistrySync& registry_sync, SharedLabeler labeler)
      : role_(role),
        folder_(folder),
        replay_buffer_(replay_buffer),
        registry_sync_(registry_sync),
        labeler_(std::move(labeler)) {}

  // Writes the model to the run folder too. `candidate` needs no id or step. Returns the id.
  std::string publish(const Model& model, v1::Candidate candidate, int threads);
  // Measures the offer again if another model has become the best before it was judged.
  void keep_comparable(int threads);

 private:
  // Returns false if there was no need.
  bool measure_beside_best(int threads);
  void note_drift() const;

  const Role& role_;
  const RunFolder& folder_;
  const ReplayBuffer& replay_buffer_;
  RegistrySync& registry_sync_;
  SharedLabeler labeler_;
  SharedModel model_;
  v1::Candidate candidate_;
};

}  // namespace ludus
