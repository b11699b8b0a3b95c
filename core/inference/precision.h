#pragma once

#include <string_view>

#include "core/inference/device.h"

namespace ludus {

// The number type of a network's convolutions. Everything else is always fp32. Tensors are stored
// in the first three types on a processor, where int16 only multiplies. fp16 is for GPUs, and kAuto
// leaves the choice to the processor's back end.
enum class Precision { kFp32, kBf16, kInt8, kInt16, kFp16, kAuto };

// What the processor has, within any limit that ONEDNN_MAX_CPU_ISA sets. Emulated, bf16 and int8
// are slower than fp32.
bool has_native_bf16();
bool has_native_int8();
bool has_avx512();
// Without VNNI, products of bytes are added in pairs in 16 bits, which can saturate.
bool has_vnni();
bool has_avx512_vnni();

// Reads "fp32", "bf16", "fp16", "int8", "int16" or "auto". Throws InputError for any other word,
// and for a floating-point type that the device lacks. On a GPU "auto" is fp16, and so are the
// integers, with a warning.
Precision parse_precision(std::string_view name, Device device);
std::string_view name_of(Precision precision);

// The same if it is a floating-point type, and otherwise the fastest of those, as for training.
Precision floating_point(Precision precision);

}  // namespace ludus
