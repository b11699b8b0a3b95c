#pragma once

#include <optional>

#include "core/arena/elo.h"
#include "core/config/preset.h"
#include "ludus/v1/registry.pb.h"

// The rules by which a candidate replaces the best model. `best` is the verdict that promoted it.
namespace ludus {

v1::Verdict first_verdict(const v1::Candidate& candidate, bool rated);

// Nothing until the learner has measured both models on the same positions.
std::optional<v1::Verdict> verdict_on_loss(const v1::Candidate& candidate, const v1::Verdict& best);

int most_games(const v1::Candidate& candidate, const GateSettings& settings);

// Promoted or rejected, once the sequential test has decided.
std::optional<v1::Decision> sprt_decision(const MatchScore& tally, const GateSettings& settings);

// `cause` says why the match ended, in case the test has not decided.
v1::Verdict verdict_on_match(const v1::Candidate& candidate, const v1::Verdict& best,
                             const MatchScore& tally, const GateSettings& settings,
                             std::string_view cause);

// Holds a promotion back while the best model is pinned.
void respect_pin(const v1::Verdict& best, v1::Verdict& verdict);

// `known` is what is known of the model: an earlier verdict, or only its candidate.
v1::Verdict verdict_by_hand(const v1::Verdict& known, const v1::Verdict& best, bool pinned,
                            std::string_view how);

// "promoted", "rejected", "inconclusive", "held" or "unjudged".
std::string name_of(v1::Decision decision);
// One line for a person.
std::string describe(const v1::Verdict& verdict);

}  // namespace ludus
