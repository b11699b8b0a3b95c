#include "python/src/long_call.h"

#include <atomic>
#include <csignal>

namespace ludus::python {
namespace {

// Python notices a signal only on its main thread, and with the GIL. So while long calls run, a
// handler in front of Python's counts the interrupts for any thread to see.
class InterruptWatch {
 public:
  InterruptWatch() {
    if (watchers++ > 0) return;
    pythons = PyOS_getsig(SIGINT);
    if (has_handler()) PyOS_setsig(SIGINT, on_interrupt);
  }
  InterruptWatch(const InterruptWatch&) = delete;
  ~InterruptWatch() {
    if (--watchers == 0 && PyOS_getsig(SIGINT) == on_interrupt) PyOS_setsig(SIGINT, pythons);
  }

  bool interrupted() const { return interrupts != at_start_; }

 private:
  static bool has_handler() {
    return pythons != SIG_IGN && pythons != SIG_DFL && pythons != SIG_ERR;
  }
  static void on_interrupt(int number) {
    ++interrupts;
    pythons(number);
  }

  // The GIL guards these two.
  static inline int watchers = 0;
  static inline PyOS_sighandler_t pythons = SIG_DFL;
  static inline std::atomic<unsigned> interrupts = 0;
  unsigned at_start_ = interrupts;
};

}  // namespace

void long_call(const std::function<void(const Cancelled&)>& work) {
  const InterruptWatch watch;
  try {
    const nb::gil_scoped_release released;
    work([&] { return watch.interrupted(); });
  } catch (...) {
    if (!watch.interrupted()) throw;
  }
  if (!watch.interrupted()) return;
  if (PyErr_CheckSignals() == 0) PyErr_SetNone(PyExc_KeyboardInterrupt);
  throw nb::python_error();
}

}  // namespace ludus::python
