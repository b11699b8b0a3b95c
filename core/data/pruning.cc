#include "core/data/pruning.h"

#include "core/util/error.h"
#include "core/util/proto_json.h"
#include "core/util/text.h"
#include "core/util/versions.h"

namespace ludus {
namespace {

constexpr int kVersion = 1;
constexpr std::uint64_t kLargestSummary = 256 << 20;

}  // namespace

PrunedGames::PrunedGames(const Path& log) : file_(log.parent_path() / "pruned.json") {
  if (!exists(file_)) return;
  at_place(printable(file_.string()), [&] {
    from_json_text(read_file(file_, kLargestSummary), summary_);
    check_version("ludus-pruned", summary_.version(), kVersion);
  });
  for (const v1::PrunedGames::IdRun& run : summary_.ids())
    ids_.add({run.stream(), run.first(), run.last()});
}

// The summary is saved first. A game that is still in the log after a crash counts as a duplicate.
void PrunedGames::extend(GameLog& log, std::uint64_t end, const Split& split) {
  std::vector<std::pair<std::uint64_t, std::uint64_t>> holes;
  const auto drop = [&](const Record& record, GameLog::Location location) {
    if (record.source() == v1::SOURCE_RECORDS) return;
    if (holes.empty() || holes.back().second != location.start())
      holes.emplace_back(location.start(), 0);
    holes.back().second = location.end();
    if (!ids_.insert(record.id().stream(), record.id().sequence())) return;
    count_game(record, *summary_.mutable_counts());
    if (split.holds_out(record))
      summary_.set_held_out_positions(held_out_positions() + positions_in(record));
  };
  const GameLog::Scan scan = log.scan(counts().log_end(), drop, end);
  summary_.mutable_counts()->set_log_end(std::max(scan.end, end));
  save();
  for (const auto& [from, to] : holes) log.erase(from, to);
}

void PrunedGames::save() {
  summary_.set_version(kVersion);
  summary_.clear_ids();
  for (const IdSet::Run& run : ids_.runs()) {
    v1::PrunedGames::IdRun& saved = *summary_.add_ids();
    saved.set_stream(run.stream);
    saved.set_first(run.first);
    saved.set_last(run.last);
  }
  replace_file(file_, to_json_text(summary_) + '\n');
}

}  // namespace ludus
