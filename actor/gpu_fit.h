#pragma once

#include "core/inference/backend.h"

namespace ludus {

// The smallest batch at which the back end comes near its full rate, by timing it. A larger one
// would need more games in flight, and so would only make each game older when it is learned from.
int saturating_batch(const Backend& backend);

}  // namespace ludus
