#pragma once

#include "core/data/batches.h"

namespace ludus {

// Fills an empty batch for an NNUE. A position that is not quiet gives way to the next one that is.
// If the game has none left, the row gets no weight.
void write_sparse_examples(const std::vector<Sample>& samples, const Model& model,
                           const ExampleOptions& options, Rng* variety, Batch& batch);

}  // namespace ludus
