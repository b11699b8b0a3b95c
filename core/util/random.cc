#include "core/util/random.h"

#include <unistd.h>

#include "core/util/files.h"

namespace ludus {

std::uint64_t fresh_seed() {
  std::uint64_t seed = 0;
  if (getentropy(&seed, sizeof seed) != 0) throw_errno("cannot draw a random number");
  return seed;
}

}  // namespace ludus
