#include "core/data/replay_buffer.h"

#include <algorithm>

#include "core/util/error.h"

namespace ludus {

ReplayBuffer::ReplayBuffer(const Path& log, const Game& game, const ReplaySettings& settings,
                           KeepSettings keep, SplitRule rule)
    : game_(game),
      settings_(settings),
      split_(game, settings.held_out, rule),
      kept_bytes_(static_cast<std::uint64_t>(keep.log_megabytes * 1e6)),
      log_(log, GameLog::Access::kAppend),
      pruned_(log),
      ids_(pruned_.ids()),
      totals_(pruned_.counts()) {
  index_of(Pool::kSelfPlayHeldOut).end = pruned_.held_out_positions();
  index_of(Pool::kSelfPlay).end = totals_.positions() - pruned_.held_out_positions();
  const GameLog::Scan scan = log_.scan(0, [&](const Record& record, GameLog::Location location) {
    if (ids_.insert(record.id().stream(), record.id().sequence())) index(record, location);
  });
  const std::string name = log.filename();
  if (log_.had_damaged_heading())
    damage_.push_back(name + " had a damaged heading, which was written again");
  if (scan.damaged_bytes > 0)
    damage_.push_back(
        fmt::format("{}: stepped over {} bytes that are no whole game", name, scan.damaged_bytes));
}

std::optional<std::string> ReplayBuffer::flaw_in(const Record& record) const {
  try {
    check_record(game_, record);
    return std::nullopt;
  } catch (const InputError& error) {
    return error.what();
  }
}

std::vector<v1::Receipts> ReplayBuffer::take_all(
    const std::vector<std::span<const Record>>& deliveries) {
  std::vector<v1::Receipts> answers;
  std::vector<const Record*> fresh;
  std::uint64_t sound = 0;
  for (const std::span<const Record> records : deliveries) {
    v1::Receipts& receipts = answers.emplace_back();
    for (const Record& record : records) {
      if (const std::optional<std::string> flaw = flaw_in(record)) {
        v1::Receipts::Refusal& refusal = *receipts.add_refused();
        *refusal.mutable_id() = record.id();
        refusal.set_reason(*flaw);
        continue;
      }
      if (ids_.insert(record.id().stream(), record.id().sequence())) fresh.push_back(&record);
      *receipts.add_stored() = record.id();
      ++sound;
    }
  }
  if (kept_bytes_ > 0) prune();
  const std::vector<GameLog::Location> locations = log_.append(fresh);
  const std::scoped_lock lock(mutex_);
  for (std::size_t i = 0; i < fresh.size(); ++i) index(*fresh[i], locations[i]);
  duplicates_ += sound - fresh.size();
  return answers;
}

// Prunes a bounded amount at a time, so that actors never wait long for receipts. Both self-play
// pools keep at least one game.
void ReplayBuffer::prune() {
  const std::uint64_t portion = std::min<std::uint64_t>(kept_bytes_ / 8 + 1, 32 << 20);
  const std::uint64_t end = pruned_.counts().log_end() + portion;
  std::unique_lock lock(mutex_);
  const std::array pools = {&index_of(Pool::kSelfPlay).games,
                            &index_of(Pool::kSelfPlayHeldOut).games};
  const auto would_empty = [&](const std::deque<Entry>* games) {
    return !games->empty() && games->back().location.start() < end;
  };
  if (totals_.log_end() < end + kept_bytes_ || pools[0]->empty() ||
      std::ranges::any_of(pools, would_empty))
    return;
  for (std::deque<Entry>* games : pools) {
    while (!games->empty() && games->front().location.start() < end) games->pop_front();
  }
  lock.unlock();
  {
    const std::scoped_lock all_have_read(reading_);
  }
  pruned_.extend(log_, end, split_);
}

void ReplayBuffer::index(const Record& record, GameLog::Location location) {
  const int positions = positions_in(record);
  count_game(record, totals_);
  totals_.set_log_end(location.end());
  if (positions == 0) return;
  const bool replayed = record.source() == v1::SOURCE_RECORDS;
  Index& pool = pools_[static_cast<int>(replayed ? Pool::kRecords : Pool::kSelfPlay) +
                       split_.holds_out(record)];
  pool.games.push_back({location, pool.end});
  pool.end += positions;
  while (!replayed && pool.games.size() > 1 &&
         std::cmp_greater_equal(pool.end - pool.games[1].first_position, settings_.max_window)) {
    pool.games.pop_front();
  }
}

std::uint64_t ReplayBuffer::duplicates() const {
  const std::scoped_lock lock(mutex_);
  return duplicates_;
}

v1::RunStatus ReplayBuffer::totals() const {
  const std::scoped_lock lock(mutex_);
  return totals_;
}

ReplayBuffer::Range ReplayBuffer::range(Pool pool) const {
  const std::scoped_lock lock(mutex_);
  const Index& found = pools_[static_cast<int>(pool)];
  return {found.games.empty() ? found.end : found.games.front().first_position, found.end};
}

Sample ReplayBuffer::sample(Pool pool, std::uint64_t position) const {
  const std::shared_lock reading(reading_);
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
