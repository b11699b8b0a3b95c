#pragma once

#include "cli/output_file.h"
#include "core/records/format.h"

namespace ludus::cli {

// The format that a file's name stands for; null if the name has no extension. Throws InputError if
// no format that can be written has that extension.
const RecordFormat* format_named_by(const Path& path, const Catalog& catalog);

// A file of games that appears only once it is whole. It has the format that its name stands for,
// or else that of its first game.
class RecordFile {
 public:
  RecordFile(const Path& path, const Catalog& catalog)
      : catalog_(catalog), path_(path), format_(format_named_by(path, catalog)), file_(path) {}

  // These two throw InputError if its format cannot hold that game.
  void expect(const Game& game);
  void add(const Record& record);
  void finish() { file_.finish(); }

 private:
  const Catalog& catalog_;
  Path path_;
  const RecordFormat* format_;
  OutputFile file_;
};

}  // namespace ludus::cli
