#include "core/inference/precision.h"

#include <dnnl.h>

#include <mutex>

#include "core/inference/backend.h"
#include "core/util/error.h"
#include "core/util/log.h"

namespace ludus {
namespace {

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

Precision precision_on(Device device, Precision wanted) {
  return device.gpu ? on_gpu(wanted, device) : on_processor(wanted);
}

Precision floating_point(Precision precision) {
  if (precision == Precision::kFp32 || precision == Precision::kBf16) return precision;
  return has_native_bf16() ? Precision::kBf16 : Precision::kFp32;
}

}  // namespace ludus
