#include "core/train/torch/gpu.h"

namespace ludus::training::gpu {

bool is_built() { return false; }
int count() { return 0; }
bool has_bf16(int /*gpu*/) { return false; }

void on_side_stream(int /*gpu*/, const std::function<void()>& /*copies*/) {
  throw std::logic_error("this build has no CUDA");
}

std::unique_ptr<Reducer> make_reducer(Reducer& /*host*/, int /*gpu*/, double /*timeout_seconds*/) {
  throw std::logic_error("this build has no CUDA");
}

}  // namespace ludus::training::gpu
