#include <ATen/Context.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/constant_pad_nd.h>
#include <ATen/ops/empty.h>
#include <ATen/ops/from_blob.h>
#include <torch/csrc/api/include/torch/version.h>

#include "core/train/torch/forward.h"
#include "core/train/torch/gpu.h"
#include "core/train/torch/torch_trainer.h"
#include "core/train/torch_module.h"

namespace ludus::training {
namespace {

// cuDNN plans anew for each size of batch, so sizes are kept to multiples of this.
constexpr std::int64_t kBatchGrain = 32;

at::ScalarType type_of(Precision precision) {
  if (precision == Precision::kFp32) return at::kFloat;
  return precision == Precision::kFp16 ? at::kHalf : at::kBFloat16;
}

// By default cuDNN rounds fp32 to TF32, which has no more digits than fp16. The switch holds for
// the whole process, which may be a user's Python, so it is left alone until fp32 is asked for.
void forbid_tf32(Precision precision, Device device) {
  if (!device.gpu || precision != Precision::kFp32) return;
  at::globalContext().setAllowTF32CuDNN(false);
  at::globalContext().setAllowTF32CuBLAS(false);
}

// A network's weights on its device.
struct DeviceNetwork {
  DeviceNetwork(FusedGraph fused, const Tensors& plain, Device where, at::ScalarType convolutions,
                RowSizes row)
      : graph(std::move(fused)), device(where), type(convolutions), sizes(row) {
    std::erase_if(graph.heads, [&](const Head& head) {
      return (head.kind == HeadKind::kScore && sizes.score == 0) ||
             (head.kind == HeadKind::kOwnership && sizes.ownership == 0);
    });
    for (const auto& [name, tensor] : plain) weights[name] = from_plain(tensor, device).clone();
    for (const Layer& layer : graph.layers) {
      if (layer.op != Op::kConv) continue;
      at::Tensor& kernel = weights.at(layer.tensor(".weight"));
      kernel = kernel.to(type).contiguous(at::MemoryFormat::ChannelsLast);
    }
  }

  FusedGraph graph;
  Device device;
  at::ScalarType type;
  RowSizes sizes;
  NamedTensors weights;
};

class TorchBatch final : public InferenceBatch {
 public:
  TorchBatch(std::shared_ptr<const DeviceNetwork> network, int capacity)
      : InferenceBatch(network->sizes, capacity, network->device.gpu ? pinned : allocate),
        network_(std::move(network)) {}

  void run(int rows) override {
    const std::int64_t padding = (kBatchGrain - rows % kBatchGrain) % kBatchGrain;
    const at::Tensor sent = matrix(inputs(0, rows), rows)
                                .to(device_of(network_->device), at::kFloat, /*non_blocking=*/true);
    Outputs heads = forward(network_->graph, network_->weights,
                            at::constant_pad_nd(sent, {0, 0, 0, padding}), {network_->type});
    for (const at::Tensor& head : {heads.value, heads.score, heads.ownership}) {
      if (head.defined()) heads.policy.push_back(head);
    }
    matrix(outputs(rows), rows).copy_(at::cat(heads.policy, 1).narrow(0, 0, rows));
  }

 private:
  // A GPU copies from and to such memory by itself.
  static Memory pinned(std::size_t numbers) {
    const at::Tensor tensor =
        at::empty({static_cast<std::int64_t>(numbers)}, at::dtype(at::kFloat).pinned_memory(true));
    return {tensor.data_ptr<float>(), [tensor](float* /*numbers*/) {}};
  }

  static at::Tensor matrix(std::span<float> numbers, std::int64_t rows) {
    return at::from_blob(numbers.data(), {rows, std::ssize(numbers) / rows}, at::kFloat);
  }

  std::shared_ptr<const DeviceNetwork> network_;
};

class TorchBackend final : public Backend {
 public:
  explicit TorchBackend(DeviceNetwork network)
      : network_(std::make_shared<DeviceNetwork>(std::move(network))) {}
  std::unique_ptr<InferenceBatch> make_batch(int capacity) const override {
    return std::make_unique<TorchBatch>(network_, capacity);
  }

 private:
  std::shared_ptr<const DeviceNetwork> network_;
};

class Module final : public TorchModule {
 public:
  const char* version() const override { return TORCH_VERSION; }

  bool supports(Precision precision, Device device) const override {
    if (precision == Precision::kBf16) return !device.gpu || gpu::has_bf16(*device.gpu);
    if (precision == Precision::kFp16) return device.gpu || TORCH_VERSION_MAJOR >= 2;
    return precision == Precision::kFp32;
  }

  std::unique_ptr<Trainer> trainer(const FusedGraph& graph,
                                   const std::vector<Parameter>& parameters,
                                   const TrainerOptions& options) const override {
    forbid_tf32(options.precision, options.device);
    return new_trainer(graph, parameters, options);
  }

  std::unique_ptr<Backend> backend(const FusedGraph& graph, const Tensors& weights, Device device,
                                   Precision precision, RowSizes sizes) const override {
    forbid_tf32(precision, device);
    return std::make_unique<TorchBackend>(
        DeviceNetwork(graph, weights, device, type_of(precision), sizes));
  }

  void upload(Batch& batch, Device device) const override {
    gpu::on_side_stream(*device.gpu,
                        [&] { batch.uploaded = std::make_shared<BatchTensors>(batch, device); });
  }
};

}  // namespace
}  // namespace ludus::training

const ludus::TorchModule* ludus::ludus_torch_module() {
  static const training::Module module;
  return &module;
}
