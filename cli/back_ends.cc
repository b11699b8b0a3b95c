#include "cli/back_ends.h"

#include <dnnl.h>
#include <fmt/core.h>

#include "core/inference/precision.h"
#include "core/train/torch_source.h"

namespace ludus {

std::string onednn_back_end() {
  const dnnl_version_t& version = *dnnl_version();
  return fmt::format("oneDNN {}.{}.{}", version.major, version.minor, version.patch);
}

std::string torch_back_end() {
  return fmt::format("LibTorch {} {}", torch_source().version(),
                     torch_source().cuda().version > 0 ? "with CUDA and NCCL" : "without CUDA");
}

std::vector<std::string> instruction_sets() {
  std::vector<std::string> sets;
  if (has_native_int8()) sets.emplace_back("AVX2");
  if (has_avx512()) sets.emplace_back("AVX-512");
  if (has_vnni()) sets.emplace_back("VNNI");
  if (has_native_bf16()) sets.emplace_back("bf16");
  if (sets.empty()) sets.emplace_back("the baseline only");
  return sets;
}

}  // namespace ludus
