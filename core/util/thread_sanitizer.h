#pragma once

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace ludus {

// Tells ThreadSanitizer of a hand-over between threads that it cannot see, because a library that
// is not instrumented makes it. What a thread did before `sent` is ordered before what another does
// after `received`. It does nothing in other builds.
class HandOver {
 public:
#ifdef __SANITIZE_THREAD__
  void sent() { __tsan_release(this); }
  void received() { __tsan_acquire(this); }
#else
  void sent() {}
  void received() {}
#endif
};

}  // namespace ludus
