#include "core/net/precision.h"

#include <dnnl.h>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

bool has_native_bf16() {
  constexpr unsigned kNeeded = dnnl_cpu_isa_avx512_core_bf16;
  return (dnnl_get_effective_cpu_isa() & kNeeded) == kNeeded;
}

Precision parse_precision(std::string_view name) {
  if (name == "fp32") return Precision::kFp32;
  if (name == "auto") return has_native_bf16() ? Precision::kBf16 : Precision::kFp32;
  if (name != "bf16") throw InputError("unknown precision {}; use auto, fp32 or bf16", quote(name));
  if (!has_native_bf16()) throw InputError("this processor has no bf16; use auto or fp32");
  return Precision::kBf16;
}

}  // namespace ludus
