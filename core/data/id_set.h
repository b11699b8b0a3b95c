#pragma once

#include <cstdint>
#include <map>
#include <vector>

namespace ludus {

// The ids of the games seen. An actor counts up, so all of its games take one entry.
class IdSet {
 public:
  struct Run {
    std::uint64_t stream;
    std::uint64_t first;
    std::uint64_t last;
  };

  // Returns false if the id was there already.
  bool insert(std::uint64_t stream, std::uint64_t sequence);
  std::size_t entries() const { return runs_.size(); }

  std::vector<Run> runs() const;
  // Restores a run that `runs()` gave.
  void add(const Run& run) { runs_[{run.stream, run.first}] = run.last; }

 private:
  // From the stream and first sequence number of a run, to its last.
  std::map<std::pair<std::uint64_t, std::uint64_t>, std::uint64_t> runs_;
};

}  // namespace ludus
