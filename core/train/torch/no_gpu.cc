#include "core/train/torch/gpu.h"

namespace ludus::training::gpu {

bool has_bf16(int /*gpu*/) { return false; }

void on_side_stream(int /*gpu*/, const std::function<void()>& /*copies*/) {
  throw std::logic_error("this build has no CUDA");
}

std::function<void()> record_event(int /*gpu*/) {
  throw std::logic_error("this build has no CUDA");
}

std::function<void()> replayed(int /*gpu*/, std::function<void()> work) { return work; }

std::unique_ptr<AllReduce> make_all_reduce(Reducer& /*host*/, int /*gpu*/,
                                           double /*timeout_seconds*/) {
  throw std::logic_error("this build has no CUDA");
}

}  // namespace ludus::training::gpu
