#pragma once

#include <string>

#include "core/cluster/role.h"
#include "core/data/replay_buffer.h"
#include "core/game/value_labeler.h"
#include "core/model/model.h"
#include "learner/registry_sync.h"

namespace ludus {

// Offers the newest model to the gate, with the measurements that the gate needs to judge it. Use
// it from one thread at a time.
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
  // Whether another model has become the best before the offer was judged, and measuring it again.
  bool needs_measuring() const { return model_ && rival(); }
  void keep_comparable(int threads);

 private:
  // The best model, if the gate needs the offer measured beside it.
  std::optional<v1::Candidate> rival() const;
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
