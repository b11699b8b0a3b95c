#include "cli/records/record_files.h"

#include <fcntl.h>

#include "core/data/game_log.h"
#include "core/game/territory.h"
#include "core/records/reader.h"
#include "core/run/run_folder.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus::cli {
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

// A device, a pipe or a link is written to directly, without a temporary file.
Path partial_name(const Path& path) {
  return exists(path) && (is_symlink(path) || !is_regular_file(path))
             ? path
             : Path(path.string() + ".partial");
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

RecordFile::RecordFile(const Path& path, const Catalog& catalog)
    : catalog_(catalog),
      path_(path),
      partial_(partial_name(path)),
      file_(partial_, O_WRONLY | O_CREAT | O_TRUNC) {
  for (const auto& format : catalog_.formats()) {
    if (lower(path.extension().string()) == format->extension()) format_ = format.get();
  }
}

RecordFile::~RecordFile() {
  std::error_code ignored;
  if (partial_ != path_) remove(partial_, ignored);
}

void RecordFile::add(const Record& record) {
  const Game& game = catalog_.game(record.game());
  const RecordFormat& format = writer_for(game, catalog_);
  if (format_ && format_ != &format) {
    throw InputError("{} cannot hold games of {}, which are written as {}",
                     printable(path_.string()), game.name(), format.extension());
  }
  format_ = &format;
  file_.write(format.write(record, game));
}

void RecordFile::finish() {
  if (partial_ != path_) rename(partial_, path_);
}

}  // namespace ludus::cli
