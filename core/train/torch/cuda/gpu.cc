#include "core/train/torch/gpu.h"

#include <c10/cuda/CUDAGuard.h>
#include <c10/cuda/CUDAStream.h>
#include <nccl.h>

#include <array>
#include <chrono>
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

// NCCL would wait for a lost rank for ever, so nothing here blocks inside it.
class NcclReducer final : public Reducer {
 public:
  NcclReducer(Reducer& host, int gpu, double timeout_seconds)
      : host_(host), gpu_(static_cast<c10::DeviceIndex>(gpu)), timeout_(timeout_seconds) {
    const c10::cuda::CUDAGuard guard(gpu_);
    ncclConfig_t config = NCCL_CONFIG_INITIALIZER;
    config.blocking = 0;
    ncclComm_t made = nullptr;
    const ncclResult_t started =
        ncclCommInitRankConfig(&made, host.size(), shared_id(host), host.rank(), &config);
    communicator_.reset(made);
    finish(started);
  }

  int rank() const override { return host_.rank(); }
  int size() const override { return host_.size(); }

  void sum(std::span<float> values) override {
    const c10::cuda::CUDAGuard guard(gpu_);
    finish(ncclAllReduce(values.data(), values.data(), values.size(), ncclFloat, ncclSum,
                         communicator_.get(), stream().stream()));
  }

 private:
  c10::cuda::CUDAStream stream() const { return c10::cuda::getCurrentCUDAStream(gpu_); }

  void finish(ncclResult_t state) {
    const auto deadline = std::chrono::steady_clock::now() + timeout_;
    while (state == ncclInProgress || (state == ncclSuccess && !stream().query())) {
      if (std::chrono::steady_clock::now() > deadline) fail("a rank does not answer");
      std::this_thread::yield();
      if (ncclCommGetAsyncError(communicator_.get(), &state) != ncclSuccess)
        state = ncclSystemError;
    }
    if (state != ncclSuccess) fail(ncclGetErrorString(state));
  }

  // Aborting ends the kernel, which would block every later use of the stream.
  [[noreturn]] void fail(const std::string& cause) {
    communicator_.reset();
    throw RankLost("NCCL: " + cause);
  }

  Reducer& host_;
  c10::DeviceIndex gpu_;
  std::chrono::duration<double> timeout_;
  std::unique_ptr<ncclComm, decltype(&ncclCommAbort)> communicator_{nullptr, ncclCommAbort};
};

}  // namespace

bool is_built() { return true; }

int count() { return c10::cuda::device_count(); }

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

std::unique_ptr<Reducer> make_reducer(Reducer& host, int gpu, double timeout_seconds) {
  return std::make_unique<NcclReducer>(host, gpu, timeout_seconds);
}

}  // namespace ludus::training::gpu
