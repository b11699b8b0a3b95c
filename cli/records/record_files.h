#pragma once

#include "core/records/format.h"
#include "core/util/files.h"

namespace ludus::cli {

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
