#include "core/inference/precision.h"

#include <dnnl.h>

#include <algorithm>
#include <array>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::array<std::string_view, 5> kNames = {"fp32", "bf16", "int8", "int16", "auto"};

bool has(unsigned instructions) {
  return (dnnl_get_effective_cpu_isa() & instructions) == instructions;
}

}  // namespace

bool has_native_bf16() { return has(dnnl_cpu_isa_avx512_core_bf16); }
bool has_native_int8() { return has(dnnl_cpu_isa_avx2); }
bool has_avx512() { return has(dnnl_cpu_isa_avx512_core); }
bool has_vnni() { return has_avx512_vnni() || has(dnnl_cpu_isa_avx2_vnni); }
bool has_avx512_vnni() { return has(dnnl_cpu_isa_avx512_core_vnni); }

Precision parse_precision(std::string_view name, Device device) {
  const auto* found = std::ranges::find(kNames, name);
  if (found == kNames.end())
    throw InputError("unknown precision {}; use auto, fp32, bf16, int16 or int8", quote(name));
  if (name == "bf16" && !device.gpu && !has_native_bf16())
    throw InputError("this processor has no bf16; use auto or fp32");
  return static_cast<Precision>(found - kNames.begin());
}

std::string_view name_of(Precision precision) { return kNames[static_cast<int>(precision)]; }

Precision floating_point(Precision precision) {
  if (precision == Precision::kFp32 || precision == Precision::kBf16) return precision;
  return has_native_bf16() ? Precision::kBf16 : Precision::kFp32;
}

}  // namespace ludus
