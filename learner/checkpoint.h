#pragma once

#include "core/net/model.h"
#include "learner/run_folder.h"

namespace ludus {

// Everything that training goes on from.
struct Checkpoint {
  Model model;
  Tensors trainer_state;  // Includes the model's weights.
  v1::Progress progress{};

  std::string serialize() const;
  // Throws InputError.
  static Checkpoint parse(std::string_view bytes, const Game& game);

  // Atomic, and keeps the checkpoint before it.
  void save(const RunFolder& folder) const;
  // The newest that is whole; nothing in a new run. Throws InputError if all are damaged.
  static std::optional<Checkpoint> load(const RunFolder& folder, const Game& game);
};

}  // namespace ludus
