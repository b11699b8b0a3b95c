#pragma once

#include <string_view>

#include "core/inference/device.h"

namespace ludus {

// The number type of a network's convolutions. Everything else is always fp32.
enum class Precision { kFp32, kBf16, kInt8 };

// What the processor has, within any limit that ONEDNN_MAX_CPU_ISA sets. Emulated, bf16 and int8
// are slower than fp32.
bool has_native_bf16();
bool has_native_int8();
bool has_avx512();
// Without VNNI, products of bytes are added in pairs in 16 bits, which can saturate.
bool has_vnni();
bool has_avx512_vnni();

// Reads "fp32", "bf16", "int8" or "auto", which is int8. Throws InputError for any other word, and
// for bf16 if the device is a CPU without it.
Precision parse_precision(std::string_view name, Device device);
std::string_view name_of(Precision precision);

// What stands in where int8 cannot serve, as in training: the fastest floating-point type.
Precision without_int8(Precision precision);

}  // namespace ludus
