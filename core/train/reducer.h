#pragma once

#include <span>
#include <stdexcept>

namespace ludus {

// Another rank has died, stalled or been cut off. The ranks must rendezvous again.
struct RankLost : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Adds up buffers in the main memory of a learner's ranks. Use it from one thread at a time.
class Reducer {
 public:
  virtual ~Reducer() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  // Every rank must make the same calls, and gets the very same bits. Throws RankLost.
  virtual void sum(std::span<float> values) = 0;
};

}  // namespace ludus
