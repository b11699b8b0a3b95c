#pragma once

#include <cstddef>
#include <optional>

namespace ludus {

struct GumbelParameters {
  int moves = 16;      // How many enter the first round.
  float scale = 0.2F;  // The weight of values, from -1 to 1, against logits.
};

// Everything that tunes the tree search. docs/players.md gives each one's key.
struct SearchParameters {
  float exploration = 1.5F;  // PUCT's constant.
  // First-play urgency: an unvisited move is valued this much below its parent, times the square
  // root of the prior that the visited moves have together.
  float fpu_reduction = 0.25F;
  float policy_temperature = 1;  // Above 1, it flattens the policy that guides the search.
  int leaves_at_once = 1;        // How many each worker evaluates in one batch.
  int workers = 1;               // Each has its own evaluator, and may have its own thread.
  // Replaces PUCT at the root, and with it the Dirichlet noise. It needs a single worker.
  std::optional<GumbelParameters> gumbel{};
  float dirichlet_alpha = 0.3F;
  float dirichlet_share = 0;
  std::size_t memory = std::size_t{1} << 30;  // The search ends when its tree has this many bytes.
};

}  // namespace ludus
