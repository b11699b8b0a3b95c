#pragma once

#include "core/search/alphabeta/worker.h"
#include "core/search/limits.h"

namespace ludus::alphabeta {

// Searches the root a ply deeper each time, to the first of the limits. It supplies the job's
// `should_stop` and `node_limit`.
Analysis deepen(Worker& worker, Worker::Job job, const Limits& limits,
                const SearchObserver& observer);

void add_counts(const Worker::Counts& counts, Analysis& analysis);

}  // namespace ludus::alphabeta
