#include "core/inference/precision.h"

#include <dnnl.h>

#include <algorithm>
#include <array>
#include <mutex>

#include "core/inference/backend.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::array<std::string_view, 6> kNames = {"fp32",  "bf16", "int8",
                                                    "int16", "fp16", "auto"};

bool has(unsigned instructions) {
  return (dnnl_get_effective_cpu_isa() & instructions) == instructions;
}

Precision on_processor(Precision wanted) {
  if (wanted == Precision::kFp16 || (wanted == Precision::kBf16 && !has_native_bf16()))
    throw InputError("this processor has no {}; use auto or fp32", name_of(wanted));
  return wanted;
}

Precision on_gpu(Precision wanted, Device device) {
  if (wanted == Precision::kInt8 || wanted == Precision::kInt16) {
    static std::once_flag warned;
    std::call_once(
        warned, [&] { log::warn("{} is for processors, so the GPU uses fp16", name_of(wanted)); });
  }
  if (wanted != Precision::kFp32 && wanted != Precision::kBf16) return Precision::kFp16;
  if (!device.provider->supports(wanted, device))
    throw InputError("this GPU has no {}; use auto or fp32", name_of(wanted));
  return wanted;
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
    throw InputError("unknown precision {}; use auto, fp32, bf16, fp16, int16 or int8",
                     quote(name));
  const auto wanted = static_cast<Precision>(found - kNames.begin());
  return device.gpu ? on_gpu(wanted, device) : on_processor(wanted);
}

std::string_view name_of(Precision precision) { return kNames[static_cast<int>(precision)]; }

Precision floating_point(Precision precision) {
  if (precision == Precision::kFp32 || precision == Precision::kBf16) return precision;
  return has_native_bf16() ? Precision::kBf16 : Precision::kFp32;
}

}  // namespace ludus
