#pragma once

#include "core/records/packer.h"
#include "core/util/files.h"

namespace ludus::cli {

// A file that a command writes. Open it before reading anything: from then on, the command cannot
// read that file. The target is replaced in one step by `finish`, and until then is left as it was.
// A link is followed, and a device or a pipe is written to directly.
class OutputFile {
 public:
  // Models are never compressed, because their readers would not know them then.
  enum class Content { kText, kModel };

  // Throws InputError if it cannot be written, or if it would replace a trained model or a game
  // log.
  explicit OutputFile(const Path& path, Content content = Content::kText);
  ~OutputFile();

  void write(std::string_view bytes) { packer_.write(bytes); }
  void finish(std::string_view last_bytes = {});

 private:
  Path target_;
  Path partial_;  // Empty if the target is written to directly.
  ReadBan ban_;
  File file_;
  Packer packer_;
};

}  // namespace ludus::cli
