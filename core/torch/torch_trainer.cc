#include <ATen/CPUGeneratorImpl.h>
#include <ATen/Parallel.h>
#include <ATen/TensorOperators.h>
#include <ATen/core/grad_mode.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/zeros.h>

#include "core/net/trainer.h"
#include "core/torch/loss.h"
#include "core/torch/optimizer.h"

namespace ludus::training {
namespace {

constexpr const char* kTrainedPrefix = "trained/";

NamedTensors allocate(const std::vector<Parameter>& parameters, bool trainable) {
  NamedTensors tensors;
  for (const Parameter& parameter : parameters) {
    const bool statistic =
        parameter.role == Parameter::Role::kMean || parameter.role == Parameter::Role::kVariance;
    tensors[parameter.name] = at::zeros(parameter.shape).requires_grad_(trainable && !statistic);
  }
  return tensors;
}

Tensor to_plain(const at::Tensor& tensor) {
  const at::Tensor dense = tensor.detach().contiguous();
  const float* values = dense.data_ptr<float>();
  return {dense.sizes().vec(), {values, values + dense.numel()}};
}

void copy(const Tensor& from, const at::Tensor& to) {
  to.copy_(rows_of(std::span(from.values), 1).view(to.sizes()));
}

class TorchTrainer final : public Trainer {
 public:
  TorchTrainer(const Graph& graph, const std::vector<Parameter>& parameters,
               const TrainerOptions& options)
      : graph_(graph),
        options_(options),
        trained_(allocate(parameters, true)),
        averaged_(allocate(parameters, false)),
        optimizer_(graph, parameters, trained_, options) {
    at::set_num_threads(options.threads);
    at::Generator generator = at::detail::getDefaultCPUGenerator();
    generator.set_current_seed(options.seed);
  }

  void use_threads(int threads) override {
    if (threads != at::get_num_threads()) at::set_num_threads(threads);
  }

  Losses step(const Batch& batch, float learning_rate) override {
    const Outputs outputs =
        forward(graph_, trained_, rows_of(std::span(batch.inputs), batch.size), mode(true));
    const auto [policy, value, auxiliary] = losses(outputs, batch, options_);
    (policy + options_.value_weight * value + auxiliary).backward();
    optimizer_.step(learning_rate);
    update_average();
    return {policy.item<float>(), value.item<float>(), auxiliary.item<float>()};
  }

  Tensors weights() const override {
    Tensors plain;
    for (const auto& [name, tensor] : averaged_) plain[name] = to_plain(tensor);
    return plain;
  }

  std::vector<float> predict(std::span<const float> inputs) const override {
    std::int64_t size = 0;
    for (const Layer& layer : graph_.layers)
      size += layer.op == Op::kInput ? layer.shape.size() : 0;
    Outputs outputs =
        forward(graph_, averaged_, rows_of(inputs, std::ssize(inputs) / size), mode(false));
    outputs.policy.push_back(outputs.value);
    return to_plain(at::cat(outputs.policy, 1)).values;
  }

  Tensors state() const override {
    Tensors plain = weights();
    for (const auto& [name, tensor] : trained_) plain[kTrainedPrefix + name] = to_plain(tensor);
    for (const auto& [name, tensor] : optimizer_.state()) plain[name] = to_plain(tensor);
    return plain;
  }

  void restore(const Tensors& state) override {
    const at::NoGradGuard no_grad;
    for (const auto& [name, tensor] : averaged_) copy(state.at(name), tensor);
    for (const auto& [name, tensor] : trained_) {
      copy(state.at(state.contains(kTrainedPrefix + name) ? kTrainedPrefix + name : name), tensor);
    }
    for (const auto& [name, tensor] : optimizer_.state()) {
      tensor.zero_();
      if (state.contains(name)) copy(state.at(name), tensor);
    }
  }

 private:
  ForwardMode mode(bool training) const {
    return {training, options_.precision == Precision::kBf16 ? at::kBFloat16 : at::kFloat};
  }

  // Early on the average is short, so that the untrained weights leave it quickly.
  void update_average() {
    const at::NoGradGuard no_grad;
    const double length = std::min<double>(options_.average_steps, 1 + optimizer_.steps() / 20);
    for (const auto& [name, tensor] : averaged_) tensor.lerp_(trained_.at(name), 1 / length);
  }

  Graph graph_;
  TrainerOptions options_;
  NamedTensors trained_;
  NamedTensors averaged_;
  Optimizer optimizer_;
};

}  // namespace
}  // namespace ludus::training

ludus::Trainer* ludus::ludus_new_trainer(const Graph& graph,
                                         const std::vector<Parameter>& parameters,
                                         const TrainerOptions& options) {
  return new training::TorchTrainer(graph, parameters, options);
}
