#include "core/search/cache.h"

#include "core/util/hash.h"

namespace ludus {

bool Cache::submit(const State& state, Query& query) {
  // The same board can have other moves after another history.
  std::uint64_t moves = 0;
  for (const Move move : query.moves) moves = moves * 1'000'003 + number_of(move) + 1;
  const std::uint64_t key = combine(encoding_.key(state), moves);
  const Entry& entry = entries_[key % entries_.size()];
  if (entry.key == key && entry.logits.size() == query.moves.size()) {
    query.logits = entry.logits;
    query.value = entry.value;
    return true;
  }
  if (inner_->submit(state, query)) return true;
  misses_.emplace_back(key, &query);
  return false;
}

void Cache::flush() {
  inner_->flush();
  for (const auto& [key, query] : misses_) {
    Entry& entry = entries_[key % entries_.size()];
    entry.key = key;
    entry.value = query->value;
    entry.logits = query->logits;
  }
  misses_.clear();
}

}  // namespace ludus
