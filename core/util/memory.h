#pragma once

#include <cstdint>

namespace ludus {

// The bytes that this process may use, by the machine's memory and its cgroup's limit.
std::uint64_t usable_memory();

}  // namespace ludus
