#pragma once

#include "cli/output.h"
#include "cli/protocols/analysis/query.h"
#include "core/inference/ownership.h"
#include "core/search/analysis.h"

namespace ludus::cli::analysis {

// The moveInfos and rootInfo of an answer, and whatever else the query asks for. Without a
// predictor, leads and ownership come from random playouts.
Json report(const Query& query, const State& state, const Analysis& found,
            const OwnershipPredictor* predictor);

}  // namespace ludus::cli::analysis
