#include "core/run/read_games.h"

#include "core/data/game_log.h"
#include "core/game/territory.h"
#include "core/records/reader.h"
#include "core/run/run_folder.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {
namespace {

void read_log(const Path& path, const Catalog& catalog, const GameSink& sink) {
  std::uint64_t number = 0;
  const GameLog::Scan scan =
      GameLog(path, GameLog::Access::kRead)
          .scan(0, [&](const Record& record, GameLog::Location /*location*/) {
            FoundGame found{fmt::format("{}, game {}", printable(path.string()), ++number), record,
                            record.moves_size()};
            const auto start = catalog.game(record.game()).start(record.start());
            if (const Territory* territory = territory_of(*start)) found.komi = territory->komi();
            sink(found);
          });
  if (scan.damaged_bytes > 0)
    log::warn("{}: stepped over {} bytes that are no whole game", printable(path.string()),
              scan.damaged_bytes);
}

}  // namespace

void read_games_or_run(const Path& path, const Catalog& catalog, const GameSink& sink) {
  const RunFolder folder(path);
  if (!folder.holds_run()) {
    read_games(path, catalog, sink);
  } else if (exists(folder.game_log())) {
    read_log(folder.game_log(), catalog, sink);
  }
}

}  // namespace ludus
