#include "core/data/id_set.h"

namespace ludus {

bool IdSet::insert(std::uint64_t stream, std::uint64_t sequence) {
  const auto after = runs_.upper_bound({stream, sequence});
  auto run = after == runs_.begin() ? runs_.end() : std::prev(after);
  const bool same_stream = run != runs_.end() && run->first.first == stream;
  if (same_stream && run->second >= sequence) return false;
  if (!same_stream || run->second + 1 != sequence)
    run = runs_.emplace_hint(after, std::pair(stream, sequence), sequence);
  run->second = sequence;
  if (after != runs_.end() && after->first == std::pair(stream, sequence + 1)) {
    run->second = after->second;
    runs_.erase(after);
  }
  return true;
}

std::vector<IdSet::Run> IdSet::runs() const {
  std::vector<Run> all;
  all.reserve(runs_.size());
  for (const auto& [start, last] : runs_) all.push_back({start.first, start.second, last});
  return all;
}

}  // namespace ludus
