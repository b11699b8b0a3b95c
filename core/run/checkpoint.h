#pragma once

#include "core/model/model.h"
#include "core/run/run_folder.h"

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
  // The newest that is whole, if any is. Damaged ones are set aside, as repairs of the folder.
  // Throws InputError for one of a later version.
  static std::optional<Checkpoint> load(const RunFolder& folder, const Game& game);
};

}  // namespace ludus
