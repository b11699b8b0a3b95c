#include "core/train/torch/gpu.h"

#include <ATen/cuda/CUDAGraph.h>
#include <c10/cuda/CUDAGuard.h>
#include <c10/cuda/CUDAStream.h>
#include <nccl.h>

#include <array>
#include <chrono>
#include <mutex>
#include <thread>

namespace ludus::training::gpu {
namespace {

// Rank 0's bytes arrive everywhere as a sum in which the others give zeros.
ncclUniqueId shared_id(Reducer& host) {
  ncclUniqueId id{};
  if (host.rank() == 0 && ncclGetUniqueId(&id) != ncclSuccess)
    throw std::runtime_error("NCCL cannot start; NCCL_DEBUG=INFO says why");
  std::array<float, sizeof id.internal> bytes{};
  std::ranges::copy(id.internal, bytes.begin());
  host.sum(bytes);
  std::ranges::transform(bytes, std::begin(id.internal),
                         [](float byte) { return static_cast<char>(byte); });
  return id;
}

using Event = std::shared_ptr<CUevent_st>;

// Marks the present end of the GPU's current stream.
Event new_event(c10::DeviceIndex gpu) {
  const c10::cuda::CUDAGuard guard(gpu);
  cudaEvent_t made = nullptr;
  C10_CUDA_CHECK(cudaEventCreateWithFlags(&made, cudaEventDisableTiming | cudaEventBlockingSync));
  Event event(made, cudaEventDestroy);
  C10_CUDA_CHECK(cudaEventRecord(made, c10::cuda::getCurrentCUDAStream(gpu).stream()));
  return event;
}

// The sums run on a stream of their own, beside the backward pass. NCCL would wait for a lost rank
// for ever, so nothing here blocks inside it.
class NcclAllReduce final : public AllReduce {
 public:
  NcclAllReduce(Reducer& host, int gpu, double timeout_seconds)
      : gpu_(static_cast<c10::DeviceIndex>(gpu)),
        stream_(c10::cuda::getStreamFromPool(/*isHighPriority=*/true, gpu_)),
        timeout_(timeout_seconds) {
    const c10::cuda::CUDAGuard guard(gpu_);
    ncclConfig_t config = NCCL_CONFIG_INITIALIZER;
    config.blocking = 0;
    ncclComm_t made = nullptr;
    const ncclResult_t started =
        ncclCommInitRankConfig(&made, host.size(), shared_id(host), host.rank(), &config);
    communicator_.reset(made);
    await(started, /*whole_stream=*/false);
  }

  void start(const at::Tensor& values) override {
    const c10::cuda::CUDAGuard guard(gpu_);
    C10_CUDA_CHECK(cudaStreamWaitEvent(stream_.stream(), new_event(gpu_).get(), 0));
    await(ncclAllReduce(values.data_ptr(), values.data_ptr(), values.numel(), ncclFloat, ncclSum,
                        communicator_.get(), stream_.stream()),
          /*whole_stream=*/false);
  }

  void finish() override { await(ncclSuccess, /*whole_stream=*/true); }

 private:
  // Waits until NCCL has accepted the last call, or with `whole_stream` until every sum is done.
  void await(ncclResult_t state, bool whole_stream) {
    const auto deadline = std::chrono::steady_clock::now() + timeout_;
    while (state == ncclInProgress || (state == ncclSuccess && whole_stream && !stream_.query())) {
      if (std::chrono::steady_clock::now() > deadline) fail(ncclRemoteError);
      std::this_thread::yield();
      if (ncclCommGetAsyncError(communicator_.get(), &state) != ncclSuccess)
        state = ncclSystemError;
    }
    if (state != ncclSuccess) fail(state);
  }

  // Aborting ends the kernel, which would block every later use of the stream. Only a failure of
  // the network or of another rank can heal, so any other error ends the process.
  [[noreturn]] void fail(ncclResult_t error) {
    communicator_.reset();
    const std::string message = std::string("NCCL: ") + ncclGetErrorString(error);
    if (error == ncclSystemError || error == ncclRemoteError) throw RankLost(message);
    throw std::runtime_error(message);
  }

  c10::DeviceIndex gpu_;
  c10::cuda::CUDAStream stream_;
  std::chrono::duration<double> timeout_;
  std::unique_ptr<ncclComm, decltype(&ncclCommAbort)> communicator_{nullptr, ncclCommAbort};
};

// The first calls let cuDNN choose its kernels and the allocator settle, on a stream that can be
// captured.
class Replay {
 public:
  Replay(int gpu, std::function<void()> work)
      : gpu_(static_cast<c10::DeviceIndex>(gpu)), work_(std::move(work)) {}

  void operator()() {
    constexpr int kPlainCalls = 2;
    const c10::cuda::CUDAGuard guard(gpu_);
    if (calls_ <= kPlainCalls) on_own_stream(calls_++ == kPlainCalls);
    if (calls_ > kPlainCalls) graph_.replay();
  }

 private:
  void on_own_stream(bool captures) {
    // A stream can be in one capture at a time.
    static std::mutex mutex;
    static const c10::cuda::CUDAStream stream = c10::cuda::getStreamFromPool(false, gpu_);
    const std::scoped_lock lock(mutex);
    c10::cuda::getCurrentCUDAStream(gpu_).synchronize();
    const c10::cuda::CUDAStreamGuard guard(stream);
    // Other threads go on loading batches and running networks meanwhile.
    if (captures) graph_.capture_begin({0, 0}, cudaStreamCaptureModeThreadLocal);
    work_();
    if (captures) graph_.capture_end();
    stream.synchronize();
  }

  c10::DeviceIndex gpu_;
  std::function<void()> work_;
  int calls_ = 0;
  at::cuda::CUDAGraph graph_;
};

}  // namespace

std::function<void()> replayed(int gpu, std::function<void()> work) {
  return [replay = std::make_shared<Replay>(gpu, std::move(work))] { (*replay)(); };
}

bool has_bf16(int gpu) {
  constexpr int kAmpere = 8;
  int generation = 0;
  C10_CUDA_CHECK(cudaDeviceGetAttribute(&generation, cudaDevAttrComputeCapabilityMajor, gpu));
  return generation >= kAmpere;
}

void on_side_stream(int gpu, const std::function<void()>& copies) {
  // The same one each time, because freed memory is only used again on its own stream.
  static const c10::cuda::CUDAStream stream =
      c10::cuda::getStreamFromPool(false, static_cast<c10::DeviceIndex>(gpu));
  const c10::cuda::CUDAStreamGuard guard(stream);
  copies();
  stream.synchronize();
}

std::function<void()> record_event(int gpu) {
  return [event = new_event(static_cast<c10::DeviceIndex>(gpu))] {
    C10_CUDA_CHECK(cudaEventSynchronize(event.get()));
  };
}

std::unique_ptr<AllReduce> make_all_reduce(Reducer& host, int gpu, double timeout_seconds) {
  return std::make_unique<NcclAllReduce>(host, gpu, timeout_seconds);
}

}  // namespace ludus::training::gpu
