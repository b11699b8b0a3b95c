#pragma once

#include <exception>
#include <memory>
#include <string_view>

#include "core/util/files.h"

struct archive;

namespace ludus {

// The name that a file has once it is unpacked: games.pgn for games.pgn.gz.
Path unpacked_name(const Path& path);

// Writes a stream of bytes, compressed if a file's name ends in .gz, .bz2, .xz or .zst.
class Packer {
 public:
  // The file must outlive it.
  Packer(const Path& name, const File& file);
  Packer(const Packer&) = delete;

  void write(std::string_view bytes);
  // Writes the end of the stream.
  void finish();

 private:
  void check(long status) const;

  const File& file_;
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> handle_;
};

}  // namespace ludus
