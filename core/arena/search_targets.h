#pragma once

#include "core/records/record.h"
#include "core/search/analysis.h"

namespace ludus {

// Appends what a search or a teacher thought of the position in which `played` was then played.
// That move gets `played_weight` of the policy, and the analysis shares out the rest.
void add_targets(const Analysis& analysis, Move played, float played_weight,
                 v1::SearchTargets& targets);

// The Kullback-Leibler divergence of the analysis's policy from its priors, up to kLargestSurprise.
float surprise_of(const Analysis& analysis);

// Whether the analysis weighs its moves, and does not merely choose one.
bool has_policy(const Analysis& analysis);

// Removes targets that say no more than the moves do.
void drop_needless_targets(Record& record);

}  // namespace ludus
