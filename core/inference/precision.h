#pragma once

#include "core/config/choices.h"
#include "core/inference/device.h"

namespace ludus {

// What the processor has, within any limit that ONEDNN_MAX_CPU_ISA sets. Emulated, bf16 and int8
// are slower than fp32.
bool has_native_bf16();
bool has_native_int8();
bool has_avx512();
// Without VNNI, products of bytes are added in pairs in 16 bits, which can saturate.
bool has_vnni();
bool has_avx512_vnni();

// The precision that the device gives for the one wanted. Throws InputError for a floating-point
// type that it lacks. On a GPU kAuto is fp16, and so are the integers, with a warning.
Precision precision_on(Device device, Precision wanted);

// The same if it is a floating-point type, and otherwise the fastest of those, as for training.
Precision floating_point(Precision precision);

}  // namespace ludus
