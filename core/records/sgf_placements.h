#pragma once

#include "core/records/sgf_syntax.h"

namespace ludus::sgf {

// Turns the main line of SGF, or of its dialect GGF, into a record of the game that GM names among
// the catalog's `sgf_names`, or says why it cannot.
void interpret_placements(Properties properties, const Catalog& catalog, FoundGame& found);

}  // namespace ludus::sgf
