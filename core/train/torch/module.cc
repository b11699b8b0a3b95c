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
                                   Precision precision, ExtraHeads extra) const override {
    forbid_tf32(precision, device);
    return std::make_unique<TorchBackend>(graph, weights, device, type_of(precision), extra);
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
