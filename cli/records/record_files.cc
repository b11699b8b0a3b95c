#include "cli/records/record_files.h"

#include <fcntl.h>

#include "core/records/reader.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

// A device, a pipe or a link is written to directly, without a temporary file.
Path partial_name(const Path& path) {
  return exists(path) && (is_symlink(path) || !is_regular_file(path))
             ? path
             : Path(path.string() + ".partial");
}

}  // namespace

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
