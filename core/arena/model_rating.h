#pragma once

#include <string>
#include <vector>

#include "core/arena/elo.h"
#include "ludus/v1/registry.pb.h"

namespace ludus {

Elo elo_of(const v1::Rating& rating);

// The opponent's rating plus the result of a match against it. Nothing if one is a lower bound and
// the other an upper bound.
std::optional<v1::Rating> rating_after_match(const v1::Rating& opponent, const MatchScore& tally);

// Rates the verdict's model by its games against the anchors, with `zero` at 0 unless it has a
// rating of its own. Anchors without a rating get one from the games of earlier models. The gate's
// matches are left out, because a match that stops once it looks good overstates the gain.
std::optional<v1::Rating> rating_by_anchors(const v1::Verdict& verdict,
                                            const std::vector<v1::Verdict>& earlier,
                                            const std::string& zero, int visits);

// What the rating is measured from and what it can be compared with, as a sentence.
std::string describe_scale(const v1::Rating& rating);

}  // namespace ludus
