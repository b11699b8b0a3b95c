#include "core/arena/search_targets.h"

#include <algorithm>
#include <cmath>

namespace ludus {
namespace {

// Policy targets below this probability are not stored.
constexpr float kSmallestTarget = 0.001F;

void add_policy(const Analysis& analysis, Move played, float played_weight,
                v1::SearchTargets& targets) {
  const int before = targets.policy_moves_size();
  const auto add = [&](Move move, float weight) {
    if (weight < kSmallestTarget) return;
    targets.add_policy_moves(number_of(move));
    targets.add_policy_weights(std::min(weight, 1.0F));
  };
  // An empty policy stands for the move that was played.
  if (has_policy(analysis)) {
    for (const Analysis::Candidate& candidate : analysis.candidates)
      add(candidate.move, (1 - played_weight) * candidate.target);
    add(played, played_weight);
  } else if (played != analysis.move()) {
    add(analysis.move(), 1 - played_weight);
    add(played, played_weight);
  }
  targets.add_policy_sizes(targets.policy_moves_size() - before);
}

void add_territory(const Analysis& analysis, v1::SearchTargets& targets) {
  if (analysis.owners.empty() || !analysis.lead()) return;
  targets.add_surveyed(targets.values_size());
  targets.add_leads(std::clamp(*analysis.lead(), -kLargestLead, kLargestLead));
  for (const float owner : analysis.owners) {
    targets.mutable_owners()->push_back(
        static_cast<char>(std::lround(kSureOwner * std::clamp(owner, -1.0F, 1.0F))));
  }
}

}  // namespace

float surprise_of(const Analysis& analysis) {
  float divergence = 0;
  for (const Analysis::Candidate& each : analysis.candidates) {
    if (each.target >= kSmallestTarget)
      divergence += each.target * std::log(each.target / (each.prior + 1e-20F));
  }
  return std::clamp(divergence, 0.0F, kLargestSurprise);
}

bool has_policy(const Analysis& analysis) {
  return std::ranges::any_of(analysis.candidates, [](const auto& each) { return each.target > 0; });
}

void add_targets(const Analysis& analysis, Move played, float played_weight,
                 v1::SearchTargets& targets) {
  add_policy(analysis, played, played_weight, targets);
  add_territory(analysis, targets);
  if (!analysis.has_value) targets.add_unvalued(targets.values_size());
  targets.add_values(std::clamp(analysis.value, -1.0F, 1.0F));
}

void drop_needless_targets(Record& record) {
  const v1::SearchTargets& search = record.search();
  if (search.unvalued_size() == search.values_size() && search.policy_moves().empty())
    record.clear_search();
}

}  // namespace ludus
