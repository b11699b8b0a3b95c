#pragma once

#include "core/records/format.h"
#include "core/util/files.h"

namespace ludus::cli {

// Reads the games of a run folder, or of anything that holds record files. Throws InputError.
void read_games_or_run(const Path& path, const Catalog& catalog, const GameSink& sink);

// A file of games that appears only once it is whole.
class RecordFile {
 public:
  RecordFile(const Path& path, const Catalog& catalog);
  ~RecordFile();

  // Throws InputError if its game has another format than those before it, or than the file's name.
  void add(const Record& record);
  void finish();

 private:
  const Catalog& catalog_;
  Path path_;
  Path partial_;
  File file_;
  const RecordFormat* format_ = nullptr;
};

}  // namespace ludus::cli
