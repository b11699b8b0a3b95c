#pragma once

#include "core/cluster/address.h"
#include "core/util/files.h"
#include "core/util/threads.h"

namespace ludus::cli {

// Where `ludus serve` keeps games unless it is told: under XDG_DATA_HOME, or else the home folder.
// Throws InputError if neither is set.
Path usual_data_folder();

// A power cut can leave zeros at the end of an append-only file, which Redis then refuses to load.
// This cuts them off, with a warning. No Redis may be running in the folder.
void mend_append_only_files(const Path& redis_folder);

// Keeps a Redis running that writes games to a folder, for as long as it exists. Several processes
// can share the folder: one runs the Redis, and another takes over when that one ends.
class GamesRedis {
 public:
  // Throws InputError if the folder cannot be used, or Redis is not installed.
  explicit GamesRedis(const Path& data_folder);

  // Of a Unix socket that only this user can reach.
  Address address() const;

 private:
  void supervise(const std::stop_token& stop) const;

  Path folder_;
  File handle_;
  ThreadGroup thread_;
};

}  // namespace ludus::cli
