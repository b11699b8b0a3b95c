#pragma once

#include <span>

#include "core/arena/elo.h"

namespace ludus {

// How much stronger one recipe's runs are than another's, from the runs' ratings on one scale. The
// interval is Student's, from the scatter among each recipe's runs, so it covers the luck of the
// runs and of their games alike. Both recipes need the same number of runs, at least two.
Elo gain_between(std::span<const Elo> baseline, std::span<const Elo> variant);

}  // namespace ludus
