#include "cli/records/record_files.h"

#include "core/records/reader.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {

const RecordFormat* format_named_by(const Path& path, const Catalog& catalog) {
  const std::string extension = lower(unpacked_name(path).extension().string());
  if (extension.empty()) return nullptr;
  std::vector<std::string> known;
  for (const auto& format : catalog.formats()) {
    if (std::ranges::none_of(catalog.games(),
                             [&](const auto& game) { return format->can_write(*game); }))
      continue;
    if (format->extension() == extension) return format.get();
    known.emplace_back(format->extension());
  }
  throw InputError(
      "cannot write {}: games are written as {}, to which .gz, .bz2, .xz or .zst may be added",
      printable(path.string()), join(known, ", "));
}

void RecordFile::expect(const Game& game) {
  if (!format_) format_ = &writer_for(game, catalog_);
  if (format_->can_write(game)) return;
  throw InputError("{} cannot hold games of {}, which are written as {}", printable(path_.string()),
                   game.name(), writer_for(game, catalog_).extension());
}

void RecordFile::add(const Record& record) {
  const Game& game = catalog_.game(record.game());
  expect(game);
  file_.write(format_->write(record, game));
}

}  // namespace ludus::cli
