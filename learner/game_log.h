#pragma once

#include <functional>

#include "core/records/record.h"
#include "core/util/files.h"

namespace ludus {

// The append-only file of a run's games; docs/formats.md has its layout. Nothing in it is ever
// changed or cut off: reading steps over whatever is damaged.
class GameLog {
 public:
  struct Location {
    std::uint64_t offset;
    std::uint32_t size;
  };
  struct Scan {
    std::uint64_t end;  // Of the last whole game.
    std::uint64_t damaged_bytes;
  };

  enum class Access { kRead, kAppend };
  // To append, it makes the file if there is none. Throws InputError for another format or version.
  GameLog(const Path& path, Access access);

  // Visits every whole game at or after the offset, even while another process appends.
  Scan scan(std::uint64_t from, const std::function<void(const Record&, Location)>& visit) const;
  // Thread-safe.
  Record read(Location location) const;

  // The games are on disk when it returns. Use it from one thread at a time.
  std::vector<Location> append(const std::vector<const Record*>& records);

 private:
  std::optional<Location> read_frame(std::uint64_t offset, Record& record) const;
  std::uint64_t next_marker(std::uint64_t from, std::uint64_t end) const;

  File file_;
};

}  // namespace ludus
