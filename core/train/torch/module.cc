#include <ATen/Context.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/constant_pad_nd.h>
#include <torch/csrc/api/include/torch/version.h>

#include "core/train/torch/forward.h"
#include "core/train/torch/gpu.h"
#include "core/train/torch/torch_trainer.h"
#include "core/train/torch_module.h"

namespace ludus::training {
namespace {

// cuDNN plans anew for each size of batch, so sizes are kept to multiples of this.
constexpr std::int64_t kBatchGrain = 32;

class TorchBackend final : public Backend {
 public:
  TorchBackend(FusedGraph graph, const Tensors& weights, Device device, at::ScalarType type,
               ExtraHeads extra)
      : graph_(std::move(graph)), device_(device), type_(type), extra_(extra) {
    for (const auto& [name, tensor] : weights) weights_[name] = from_plain(tensor, device).clone();
    for (const Layer& layer : graph_.layers) {
      if (layer.op == Op::kInput) input_size_ += layer.shape.size();
      if (layer.op != Op::kConv) continue;
      at::Tensor& kernel = weights_.at(layer.tensor(".weight"));
      kernel = kernel.to(type).contiguous(at::MemoryFormat::ChannelsLast);
    }
  }

  std::span<const float> run(std::span<const float> inputs) override {
    const std::int64_t count = std::ssize(inputs) / input_size_;
    const std::int64_t padding = (kBatchGrain - count % kBatchGrain) % kBatchGrain;
    const at::Tensor rows =
        at::constant_pad_nd(rows_of(inputs, count, device_), {0, 0, 0, padding});
    Outputs outputs = forward(graph_, weights_, rows, {type_});
    outputs.policy.push_back(outputs.value);
    if (extra_.score) outputs.policy.push_back(outputs.score);
    if (extra_.ownership) outputs.policy.push_back(outputs.ownership);
    return outputs_ = to_plain(at::cat(outputs.policy, 1).narrow(0, 0, count)).values;
  }

 private:
  FusedGraph graph_;
  std::vector<float> outputs_;
  Device device_;
  at::ScalarType type_;
  ExtraHeads extra_;
  NamedTensors weights_;
  std::int64_t input_size_ = 0;
};

class Module final : public TorchModule {
 public:
  // By default cuDNN rounds fp32 to TF32, which has no more digits than fp16.
  Module() {
    at::globalContext().setAllowTF32CuDNN(false);
    at::globalContext().setAllowTF32CuBLAS(false);
  }

  const char* version() const override { return TORCH_VERSION; }
  int cuda_version() const override { return gpu::cuda_version(); }
  int gpus() const override { return gpu::count(); }

  std::unique_ptr<Trainer> trainer(const FusedGraph& graph,
                                   const std::vector<Parameter>& parameters,
                                   const TrainerOptions& options) const override {
    return new_trainer(graph, parameters, options);
  }

  std::unique_ptr<Backend> backend(const FusedGraph& graph, const Tensors& weights, Device device,
                                   Precision precision, ExtraHeads extra) const override {
    const at::ScalarType short_type = device.gpu ? at::kHalf : at::kBFloat16;
    return std::make_unique<TorchBackend>(
        graph, weights, device, precision == Precision::kFp32 ? at::kFloat : short_type, extra);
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
