#include "gateway/service/tree_cache.h"

namespace ludus {
namespace {

constexpr std::size_t kMostTrees = 16;
constexpr std::size_t kMostBytes = std::size_t{64} << 20;

}  // namespace

std::optional<net_search::KeptSearch> TreeCache::take(const SharedServedPlayer& player,
                                                      const Line& line) {
  const std::scoped_lock lock(mutex_);
  auto best = entries_.end();
  for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) {
    if (entry->player.lock() != player || !line.moves_since(entry->kept.line)) continue;
    if (best == entries_.end() || entry->kept.line.moves.size() > best->kept.line.moves.size())
      best = entry;
  }
  if (best == entries_.end()) return std::nullopt;
  net_search::KeptSearch kept = std::move(best->kept);
  entries_.erase(best);
  return kept;
}

void TreeCache::keep(const SharedServedPlayer& player, net_search::KeptSearch kept) {
  if (kept.search.bytes() > kMostBytes) return;
  const std::scoped_lock lock(mutex_);
  entries_.push_front({player, std::move(kept)});
  std::size_t bytes = 0;
  std::size_t trees = 0;
  entries_.remove_if([&](const Entry& entry) {
    return (bytes += entry.kept.search.bytes()) > kMostBytes || ++trees > kMostTrees;
  });
}

}  // namespace ludus
