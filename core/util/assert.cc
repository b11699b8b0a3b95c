#include "core/util/assert.h"

#include <cstdio>
#include <cstdlib>

namespace ludus {

const bool kAssertsAreOn = std::getenv("LUDUS_ASSERTS") != nullptr;

void fail_assertion(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "ludus: %s:%d: the assertion %s failed\n", file, line, condition);
  std::abort();
}

}  // namespace ludus
