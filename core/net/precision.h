#pragma once

#include <string_view>

namespace ludus {

// The number type of a network's convolutions. Everything else is always fp32.
enum class Precision { kFp32, kBf16 };

// Whether the processor has bf16 instructions. Emulated, bf16 is slower than fp32.
bool has_native_bf16();

// Reads "fp32", "bf16" or "auto", the fastest that the processor has. Throws InputError for any
// other word, and for bf16 on a processor without it.
Precision parse_precision(std::string_view name);

}  // namespace ludus
