#include "actor/replayer.h"

#include <fmt/core.h>

#include "core/records/filter.h"
#include "core/records/reader.h"
#include "core/util/hash.h"
#include "core/util/log.h"

namespace ludus {
namespace {

constexpr std::uint64_t kMostLoggedPerReason = 100;

struct Stopped : std::exception {};

// The same game gets the same id in every run, so replaying a file again stores nothing twice.
void name_by_content(Record& record) {
  std::uint64_t details = combine(hash_of_moves(record), record.result());
  for (const std::string& text : {record.start(), record.first().name(), record.second().name(),
                                  record.event(), record.site(), record.date()}) {
    details = combine(details, text);
  }
  record.mutable_id()->set_stream(hash_of_moves(record));
  record.mutable_id()->set_sequence(details);
}

}  // namespace

void Replayer::replay(const std::vector<Path>& paths, const std::stop_token& stop) {
  try {
    for (const Path& path : paths)
      read_games(path, role_.catalog, [&](FoundGame& found) { take(found, stop); });
  } catch (const Stopped&) {
    return;
  }
  while (!sender_.drain(Seconds(60), stop)) {
    if (stop.stop_requested()) return;
  }
  sender_.announce_records_complete(/*without_files=*/paths.empty());
  {
    const std::scoped_lock lock(mutex_);
    finished_ = true;
  }
  log::info("{}", summary());
}

void Replayer::take(FoundGame& found, const std::stop_token& stop) {
  if (stop.stop_requested()) throw Stopped();
  apply_filters(found, role_.game.name(), role_.preset.records);
  if (!found.skip) {
    name_by_content(found.record);
    sender_.send(found.record, stop);
    const std::scoped_lock lock(mutex_);
    ++sent_;
    return;
  }
  const auto& [why, detail] = *found.skip;
  role_.monitor
      .counter("games_skipped_total", "Games in record files that were not sent",
               {{"reason", std::string(why)}})
      .Increment();
  const std::scoped_lock lock(mutex_);
  if (++skipped_[why] <= kMostLoggedPerReason)
    log::warn("{}: skipped, {}: {}", found.place, why, detail);
}

bool Replayer::finished() const {
  const std::scoped_lock lock(mutex_);
  return finished_;
}

std::string Replayer::summary() const {
  const std::scoped_lock lock(mutex_);
  std::string text =
      fmt::format("{} {} games from records", finished_ ? "sent all" : "has sent", sent_);
  for (const auto& [why, count] : skipped_) text += fmt::format("; skipped {} ({})", count, why);
  return text;
}

}  // namespace ludus
