#pragma once

#include <cmath>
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
  // The most that a move's lead, against that of its siblings, adds to or takes from its value.
  float score_weight = 0;
  float score_scale = 1;  // A lead of this many points gets half of that.
  // Of the moves with many visits, the one is played whose value is highest after taking off this
  // many standard errors. With 0, the most visited one is.
  float lcb_deviations = 0;
  // Whether move orders that reach the same position share its node.
  bool transpositions = false;
  bool root_owners = false;  // Whether to ask the evaluator who owns the root's cells.
  // Whether to try every legal move instead of the game's selection, as a network that knows when
  // to pass can. A count is then not certain while the players have yet to agree on the dead
  // stones.
  bool every_legal_move = false;
  int leaves_at_once = 1;  // How many each worker evaluates in one batch.
  int workers = 1;         // Each has its own evaluator, and may have its own thread.
  // Replaces PUCT at the root, and with it the Dirichlet noise. It needs a single worker.
  std::optional<GumbelParameters> gumbel{};
  float dirichlet_alpha = 0.3F;
  float dirichlet_share = 0;
  std::size_t memory = std::size_t{1} << 30;  // The search ends when its tree has this many bytes.

  // What a lead above that of its siblings adds to a move's value. It levels off, so that no lead
  // in points outweighs a real chance of losing.
  float score_utility(float extra_lead) const {
    return score_weight * extra_lead / (score_scale + std::abs(extra_lead));
  }
};

// Parameters that one search has in place of its player's.
struct Tuning {
  std::optional<float> exploration{};
  std::optional<float> fpu_reduction{};
  std::optional<float> policy_temperature{};

  SearchParameters applied_to(SearchParameters parameters) const {
    parameters.exploration = exploration.value_or(parameters.exploration);
    parameters.fpu_reduction = fpu_reduction.value_or(parameters.fpu_reduction);
    parameters.policy_temperature = policy_temperature.value_or(parameters.policy_temperature);
    return parameters;
  }
};

}  // namespace ludus
