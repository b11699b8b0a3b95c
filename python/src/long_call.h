#pragma once

#include "core/search/analysis.h"
#include "python/src/bindings.h"

namespace ludus::python {

// Runs `work` without the GIL. Ctrl-C cancels it, and then raises KeyboardInterrupt.
void long_call(const std::function<void(const Cancelled&)>& work);

}  // namespace ludus::python
