#pragma once

#include "core/cluster/role.h"

namespace ludus {

// Judges the newest candidate against the best model, again and again until it is stopped. Several
// evaluators take different candidates.
void run_evaluator(const Role& role);

}  // namespace ludus
