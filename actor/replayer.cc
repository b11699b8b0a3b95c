#include "actor/replayer.h"

#include <fmt/core.h>

#include "actor/teacher.h"
#include "core/game/territory.h"
#include "core/records/filter.h"
#include "core/records/reader.h"
#include "core/util/hash.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::uint64_t kMostLoggedPerReason = 100;

struct Stopped : std::exception {};

// A run folder may hold a game from before its rules were read, and it must keep the same id.
std::string start_without_rules(const Record& record, const Game& game) {
  if (!record.start().starts_with("rules=")) return record.start();
  std::string start = fmt::format("komi={}", territory_of(*game.start(record.start()))->komi());
  for (const std::string_view field : split(record.start())) {
    if (!field.starts_with("rules=") && !field.starts_with("komi="))
      start.append(" ").append(field);
  }
  return game.start(start)->notation();
}

// The same game gets the same id in every run, so replaying a file again stores nothing twice.
void name_by_content(Record& record, const Game& game) {
  std::uint64_t details = combine(hash_of_moves(record), record.result());
  for (const std::string& text :
       {start_without_rules(record, game), record.first().name(), record.second().name(),
        record.event(), record.site(), record.date()}) {
    details = combine(details, text);
  }
  record.mutable_id()->set_stream(hash_of_moves(record));
  record.mutable_id()->set_sequence(details);
}

}  // namespace

void Replayer::replay(const std::vector<Path>& paths, const std::stop_token& stop) {
  if (const PlayerFactory teachers =
          parse_teacher(role_.preset.records.teacher, role_.game, role_.preset.device))
    teacher_ = teachers(role_.preset.seed);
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

// A game on which the teacher breaks down is still worth its moves.
void Replayer::add_labels(FoundGame& found, const std::stop_token& stop) {
  try {
    label(found.record, role_.game, *teacher_,
          static_cast<float>(role_.preset.records.played_weight),
          [&] { return stop.stop_requested(); });
  } catch (const Forfeit& failure) {
    log::warn("{}: the teacher gave no labels: {}", found.place, failure.what());
  }
  if (stop.stop_requested()) throw Stopped();
}

void Replayer::take(FoundGame& found, const std::stop_token& stop) {
  if (stop.stop_requested()) throw Stopped();
  apply_filters(found, role_.game.name(), role_.preset.records);
  if (!found.skip) {
    name_by_content(found.record, role_.game);
    if (teacher_) add_labels(found, stop);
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
