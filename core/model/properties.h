#pragma once

#include <map>
#include <optional>

#include "core/config/preset.h"

namespace ludus {

// The constants of a tree search that suit a model. These values are for a policy that comes from
// long searches, and so is not overconfident as one from Ludus's own self-play is.
struct SearchDefaults {
  double exploration = 1.1;
  double fpu_reduction = 0.2;
  double policy_temperature = 1;
  bool every_legal_move = true;  // It knows when to pass.
};

// What a model's users need to know beside its graph and weights. Its file states them.
struct ModelProperties {
  using Metadata = std::map<std::string, std::string>;

  // For the network of a Go program. Such a network loses too much in int8, and may have been
  // trained without batch statistics.
  static ModelProperties of_go_program();

  // Throws InputError.
  static ModelProperties read(const Metadata& metadata);
  void write(Metadata& metadata) const;

  bool trained = false;
  Precision precision = Precision::kInt8;  // What "auto" is on a processor: int8 or int16.
  bool frozen_norms = false;               // Training must keep the norms' statistics.
  // Its score is the lead in the games that have a result, and it gives the rest as draws.
  bool lead_assumes_result = false;
  std::optional<SearchDefaults> search{};    // Without them, the player's usual ones apply.
  std::optional<NetworkSettings> network{};  // The settings that build its graph, if any do.
};

}  // namespace ludus
