#include "core/train/torch/torch_trainer.h"

#include <ATen/Context.h>
#include <ATen/Parallel.h>
#include <ATen/TensorOperators.h>
#include <ATen/core/grad_mode.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/stack.h>
#include <ATen/ops/zeros.h>

#include "core/train/torch/gpu.h"
#include "core/train/torch/loss.h"
#include "core/train/torch/optimizer.h"

namespace ludus::training {
namespace {

constexpr const char* kTrainedPrefix = "trained/";
// Large enough that latency does not count, and small beside a GPU's memory.
constexpr std::int64_t kFloatsInBucket = 4 << 20;

NamedTensors allocate(const std::vector<Parameter>& parameters, Device device, bool trainable) {
  NamedTensors tensors;
  for (const Parameter& parameter : parameters) {
    const bool statistic =
        parameter.role == Parameter::Role::kMean || parameter.role == Parameter::Role::kVariance;
    tensors[parameter.name] =
        at::zeros(parameter.shape, device_of(device)).requires_grad_(trainable && !statistic);
  }
  return tensors;
}

// Makes each tensor its mean over the ranks, in which this rank's has the weight `share`.
void average(std::span<const at::Tensor> tensors, float share, Reducer& reducer) {
  while (!tensors.empty()) {
    std::vector<at::Tensor> parts;
    for (std::int64_t size = 0; size < kFloatsInBucket && parts.size() < tensors.size();)
      size += parts.emplace_back(tensors[parts.size()].flatten()).numel();
    const at::Tensor bucket = at::cat(parts) * share;
    reducer.sum({bucket.data_ptr<float>(), static_cast<std::size_t>(bucket.numel())});
    std::int64_t offset = 0;
    for (const at::Tensor& tensor : tensors.first(parts.size())) {
      tensor.copy_(bucket.narrow(0, offset, tensor.numel()).view(tensor.sizes()));
      offset += tensor.numel();
    }
    tensors = tensors.subspan(parts.size());
  }
}

at::ScalarType convolution_type(const TrainerOptions& options) {
  const bool able = !options.device.gpu || gpu::has_bf16(*options.device.gpu);
  return options.precision == Precision::kBf16 && able ? at::kBFloat16 : at::kFloat;
}

class TorchTrainer final : public Trainer {
 public:
  TorchTrainer(const FusedGraph& graph, const std::vector<Parameter>& parameters,
               const TrainerOptions& options)
      : graph_(graph),
        options_(options),
        convolution_type_(convolution_type(options)),
        trained_(allocate(parameters, options.device, true)),
        averaged_(allocate(parameters, options.device, false)),
        optimizer_(parameters, trained_, options) {
    at::set_num_threads(options.threads);
    at::Generator generator = at::globalContext().defaultGenerator(device_of(options.device));
    generator.set_current_seed(options.seed);
  }

  void use_threads(int threads) override {
    if (threads != at::get_num_threads()) at::set_num_threads(threads);
  }

  Losses step(const Batch& batch, float learning_rate) override {
    const BatchTensors tensors =
        batch.uploaded ? *batch.uploaded : BatchTensors(batch, options_.device);
    const Outputs outputs = forward(graph_, trained_, tensors.inputs,
                                    {.convolution_type = convolution_type_,
                                     .batch_statistics = !options_.freeze_norm,
                                     .dropout = true,
                                     .own_kernels = options_.own_kernels && !options_.device.gpu &&
                                                    convolution_type_ == at::kFloat});
    const auto [policy, value, auxiliary] = losses(outputs, tensors, options_);
    (policy + options_.value_weight * value + auxiliary).backward();
    const at::NoGradGuard no_grad;
    const at::Tensor three = at::stack({policy, value, auxiliary});
    if (options_.ranks) join_ranks(three, batch.share);
    optimizer_.step(learning_rate);
    update_average();
    const std::vector<float> plain = to_plain(three).values;
    return {plain[0], plain[1], plain[2]};
  }

  Tensors weights() const override {
    Tensors plain;
    for (const auto& [name, tensor] : averaged_) plain[name] = to_plain(tensor);
    return plain;
  }

  Tensors state() const override {
    Tensors plain = weights();
    for (const auto& [name, tensor] : trained_) plain[kTrainedPrefix + name] = to_plain(tensor);
    for (const auto& [name, tensor] : optimizer_.state()) plain[name] = to_plain(tensor);
    return plain;
  }

  void restore(const Tensors& state) override {
    const at::NoGradGuard no_grad;
    for (const auto& [name, tensor] : averaged_) copy_into(tensor, state.at(name));
    for (const auto& [name, tensor] : trained_)
      copy_into(tensor,
                state.at(state.contains(kTrainedPrefix + name) ? kTrainedPrefix + name : name));
    optimizer_.restore(state);
  }

 private:
  // The norms' running statistics are averaged too, or the ranks' models would differ in them.
  void join_ranks(const at::Tensor& losses, float share) {
    std::vector<at::Tensor> tensors = {losses};
    for (const auto& [name, tensor] : trained_) {
      if (tensor.grad().defined()) tensors.push_back(tensor.grad());
      if (!tensor.requires_grad() && !options_.freeze_norm) tensors.push_back(tensor);
    }
    if (options_.device.gpu && !nccl_)
      nccl_ = gpu::make_reducer(*options_.ranks, *options_.device.gpu, options_.rank_timeout);
    average(tensors, share, nccl_ ? *nccl_ : *options_.ranks);
  }

  // Early on the average is short, so that the untrained weights leave it quickly.
  void update_average() {
    const double length = std::min<double>(options_.average_steps, 1 + optimizer_.steps() / 20);
    for (const auto& [name, tensor] : averaged_) tensor.lerp_(trained_.at(name), 1 / length);
  }

  FusedGraph graph_;
  TrainerOptions options_;
  at::ScalarType convolution_type_;
  NamedTensors trained_;
  NamedTensors averaged_;
  Optimizer optimizer_;
  std::unique_ptr<Reducer> nccl_;
};

}  // namespace

std::unique_ptr<Trainer> new_trainer(const FusedGraph& graph,
                                     const std::vector<Parameter>& parameters,
                                     const TrainerOptions& options) {
  return std::make_unique<TorchTrainer>(graph, parameters, options);
}

}  // namespace ludus::training
