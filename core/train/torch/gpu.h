#pragma once

#include <ATen/core/Tensor.h>

#include <functional>

#include "core/train/torch/all_reduce.h"

// All that calls CUDA or NCCL themselves. A build has either cuda/gpu.cc or no_gpu.cc.
namespace ludus::training::gpu {

bool has_bf16(int gpu);

// Runs `copies` on a stream of its own, and waits for that stream alone.
void on_side_stream(int gpu, const std::function<void()>& copies);

// The result waits until the GPU has done all that it has been given so far.
std::function<void()> record_event(int gpu);

// The result does `work` once each time that it is called. After a few calls it replays the kernels
// that `work` launched, as one CUDA graph. So `work` must always do the same to the same tensors,
// and must never wait for the GPU.
std::function<void()> replayed(int gpu, std::function<void()> work);

// NCCL among the ranks of `host`, through which they find each other. All must call it together.
std::unique_ptr<AllReduce> make_all_reduce(Reducer& host, int gpu, double timeout_seconds);

}  // namespace ludus::training::gpu
