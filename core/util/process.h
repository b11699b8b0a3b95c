#pragma once

#include <sys/types.h>

#include <map>
#include <vector>

#include "core/util/clock.h"
#include "core/util/files.h"

namespace ludus {

struct Launch {
  std::vector<std::string> command;
  Path log;  // Both of its outputs are appended here.
  std::map<std::string, std::string> environment{};
  int niceness = 0;
  bool reads_input = false;
  std::optional<int> conversation{};  // A descriptor for its input and output instead.
};

// A path as it is, and a bare name from PATH or from where Debian keeps game engines.
std::optional<Path> find_program(const std::string& name);

// A child process. It has its own process group, so that Ctrl-C reaches only its parent, and it is
// killed when the thread that started it ends, however that happens.
class Process {
 public:
  // Throws if the program is not installed.
  explicit Process(const Launch& launch);
  Process(const Process&) = delete;
  ~Process();

  pid_t id() const { return id_; }
  // Nothing while it runs. A signal gives 128 plus its number.
  std::optional<int> exit_status();
  std::optional<int> wait(Seconds timeout);
  // What all of its threads have used so far; nothing if the system does not tell.
  std::optional<Seconds> processor_time() const;
  // Asks it to end, and kills it if it has not after `timeout`. Its own children are killed too.
  int stop(Seconds timeout);
  // The same, but it is killed only once it has used no processor time for that long.
  int stop_when_idle(Seconds timeout);

 private:
  void ask_to_end();

  pid_t id_;
  std::optional<int> status_;
};

}  // namespace ludus
