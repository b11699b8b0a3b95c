#pragma once

#include <functional>

#include "core/records/record.h"
#include "core/util/files.h"

namespace ludus {

namespace v1 {
class RunStatus;
}

// Adds a game to the counts of a status.
void count_game(const Record& record, v1::RunStatus& counts);

// The append-only file of a run's games; docs/formats.md has its layout. Nothing in it ever moves:
// reading steps over whatever is damaged or erased.
class GameLog {
 public:
  struct Location {
    std::uint64_t offset;
    std::uint32_t size;

    // Of the whole frame.
    std::uint64_t start() const;
    std::uint64_t end() const { return offset + size; }
  };
  struct Scan {
    std::uint64_t end;  // Of the last whole game.
    std::uint64_t damaged_bytes;
  };

  enum class Access { kRead, kAppend };
  // To append, it makes the file if there is none, and mends its heading. Throws InputError for
  // another format or version.
  GameLog(const Path& path, Access access);

  // Whether a file that starts with these bytes is a log, of any version.
  static bool recognises(std::string_view head);

  bool had_damaged_heading() const { return had_damaged_heading_; }

  // Visits every whole game that starts between the offsets, even while another process appends.
  Scan scan(std::uint64_t from, const std::function<void(const Record&, Location)>& visit,
            std::uint64_t until = UINT64_MAX) const;
  // Thread-safe.
  Record read(Location location) const;

  // The games are on disk when it returns. Use it from one thread at a time.
  std::vector<Location> append(const std::vector<const Record*>& records);
  // Gives the room between two offsets back to the file system. Throws InputError if it cannot.
  void erase(std::uint64_t from, std::uint64_t to);

 private:
  std::optional<Location> read_frame(std::uint64_t offset, Record& record) const;
  bool is_log_despite(std::string_view heading) const;
  std::uint64_t next_marker(std::uint64_t from, std::uint64_t end) const;

  File file_;
  bool had_damaged_heading_ = false;
};

}  // namespace ludus
