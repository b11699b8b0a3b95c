#include "learner/game_store.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/random.h"

namespace ludus {

bool is_held_out(const Record& record, double share) {
  return Rng(hash_of_moves(record)).unit() < share;
}

GameStore::GameStore(const Path& log, const Game& game, const ReplaySettings& settings)
    : game_(game), settings_(settings), log_(log, GameLog::Access::kAppend) {
  const GameLog::Scan scan = log_.scan(0, [&](const Record& record, GameLog::Location location) {
    if (ids_.insert(record.id().stream(), record.id().sequence())) index(record, location);
  });
  if (scan.damaged_bytes > 0)
    log::warn("{}: stepped over {} bytes that are no whole game", log.string(), scan.damaged_bytes);
}

v1::Receipts GameStore::take(const std::vector<Record>& records) {
  v1::Receipts receipts;
  std::vector<const Record*> fresh;
  for (const Record& record : records) {
    try {
      check_record(game_, record);
      if (ids_.insert(record.id().stream(), record.id().sequence())) fresh.push_back(&record);
      *receipts.add_stored() = record.id();
    } catch (const InputError& error) {
      v1::Receipts::Refusal& refusal = *receipts.add_refused();
      *refusal.mutable_id() = record.id();
      refusal.set_reason(error.what());
    }
  }
  const std::vector<GameLog::Location> locations = log_.append(fresh);
  const std::scoped_lock lock(mutex_);
  for (std::size_t i = 0; i < fresh.size(); ++i) index(*fresh[i], locations[i]);
  totals_.duplicates += receipts.stored_size() - fresh.size();
  return receipts;
}

void GameStore::index(const Record& record, GameLog::Location location) {
  const int positions = positions_in(record);
  ++totals_.games;
  totals_.positions += positions;
  totals_.log_end = location.offset + location.size;
  if (positions == 0) return;
  const bool replayed = record.source() == v1::SOURCE_RECORDS;
  Index& pool = pools_[static_cast<int>(replayed ? Pool::kRecords : Pool::kSelfPlay) +
                       is_held_out(record, settings_.held_out)];
  pool.games.push_back({location, pool.end});
  pool.end += positions;
  while (!replayed && pool.games.size() > 1 &&
         std::cmp_greater_equal(pool.end - pool.games[1].first_position, settings_.max_window)) {
    pool.games.pop_front();
  }
}

GameStore::Totals GameStore::totals() const {
  const std::scoped_lock lock(mutex_);
  return totals_;
}

GameStore::Range GameStore::range(Pool pool) const {
  const std::scoped_lock lock(mutex_);
  const Index& found = pools_[static_cast<int>(pool)];
  return {found.games.empty() ? 0 : found.games.front().first_position, found.end};
}

Sample GameStore::sample(Pool pool, std::uint64_t position) const {
  std::unique_lock lock(mutex_);
  const std::deque<Entry>& games = pools_[static_cast<int>(pool)].games;
  position = std::max(position, games.front().first_position);
  const Entry entry =
      *std::prev(std::ranges::upper_bound(games, position, {}, &Entry::first_position));
  lock.unlock();
  Record record = log_.read(entry.location);
  const int ply = static_cast<int>(record.opening_moves() + position - entry.first_position);
  return {std::move(record), ply};
}

}  // namespace ludus
