#include "core/train/torch/torch_trainer.h"

#include <ATen/Context.h>
#include <ATen/Parallel.h>
#include <ATen/TensorOperators.h>
#include <ATen/core/grad_mode.h>
#include <ATen/ops/stack.h>

#include "core/train/torch/gpu.h"
#include "core/train/torch/gradients.h"
#include "core/train/torch/loss.h"
#include "core/train/torch/optimizer.h"

namespace ludus::training {
namespace {

constexpr const char* kTrainedPrefix = "trained/";

// Tensors that share the buffer's memory, but that autograd takes for separate leaves.
NamedTensors leaves_in(const at::Tensor& buffer, const WeightLayout& layout) {
  NamedTensors leaves;
  for (const WeightLayout::Entry& entry : layout.all()) {
    leaves[entry.parameter.name] =
        at::Tensor(entry.in(buffer).variable_data()).requires_grad_(entry.update != Update::kNone);
  }
  return leaves;
}

ForwardMode training_mode(const TrainerOptions& options) {
  const std::optional<int> gpu = options.device.gpu;
  const bool bf16 = options.precision == Precision::kBf16 && (!gpu || gpu::has_bf16(*gpu));
  return {.convolution_type = bf16 ? at::kBFloat16 : at::kFloat,
          .batch_statistics = !options.freeze_norm,
          .dropout = true,
          .own_kernels = options.own_kernels && !gpu};
}

class TorchTrainer final : public Trainer {
 public:
  TorchTrainer(FusedGraph graph, const std::vector<Parameter>& parameters,
               const TrainerOptions& options)
      : graph_(std::move(graph)),
        options_(options),
        layout_(parameters, options.optimizer, options.device) {
    at::set_num_threads(options.threads);
    at::Generator generator = at::globalContext().defaultGenerator(device_of(options.device));
    generator.set_current_seed(options.seed);
  }

  void use_threads(int threads) override {
    if (threads != at::get_num_threads()) at::set_num_threads(threads);
  }

  Losses step(const Batch& batch, float learning_rate) override {
    if (options_.ranks && !ranks_) connect_ranks();
    const BatchTensors tensors =
        batch.uploaded ? *batch.uploaded : BatchTensors(batch, options_.device);
    options_.device.uses_graphs && !ranks_ ? replay(tensors) : compute_update(tensors, batch.share);
    const at::NoGradGuard no_grad;
    optimizer_.step(trained_, gradients_.buffer(), learning_rate);
    clip_weights();
    update_average();
    return report(losses_.clone());
  }

  Tensors weights() const override {
    Tensors plain;
    save(averaged_, layout_.all(), "", plain);
    return plain;
  }

  Tensors state() const override {
    Tensors plain = weights();
    save(trained_, layout_.all(), kTrainedPrefix, plain);
    optimizer_.save_to(plain);
    return plain;
  }

  void restore(const Tensors& state) override {
    load(averaged_, layout_.all(), "", state);
    load(trained_.copy_(averaged_), layout_.all(), kTrainedPrefix, state);
    optimizer_.restore(state);
    last_losses_.reset();
  }

 private:
  // Leaves the update's direction in the gradients' buffer, and the three losses in `losses_`.
  void compute_update(const BatchTensors& tensors, float share) {
    const auto [policy, value, auxiliary] =
        losses(forward(graph_, leaves_, tensors.inputs, mode_), tensors, options_);
    gradients_.compute((policy + options_.value_weight * value + auxiliary) * share, ranks_.get());
    const at::NoGradGuard no_grad;
    losses_.copy_(at::stack({policy, value, auxiliary}));
    if (ranks_) finish_averaging(losses_, share);
    optimizer_.precondition(gradients_.buffer());
  }

  // A graph needs the same shapes each time, so it is made anew when a batch outgrows it.
  void replay(const BatchTensors& tensors) {
    constexpr std::int64_t kMovesGrain = 32;
    const std::int64_t moves = tensors.policy.size(1);
    if (!room_ || room_->policy.size(0) != tensors.policy.size(0) ||
        room_->policy.size(1) < moves) {
      room_ = tensors.with_room((moves + kMovesGrain - 1) / kMovesGrain * kMovesGrain);
      replayed_ = replayed_on(options_.device, [this] { compute_update(*room_, 1); });
    }
    room_->fill_from(tensors);
    replayed_();
  }

  // All ranks must do this together, which they do at their first step.
  void connect_ranks() {
    const std::optional<int> gpu = options_.device.gpu;
    ranks_ = gpu ? gpu::make_all_reduce(*options_.ranks, *gpu, options_.rank_timeout)
                 : make_host_all_reduce(*options_.ranks);
  }

  // The norms' running statistics are averaged too, or the ranks' models would differ in them.
  void finish_averaging(const at::Tensor& losses, float share) {
    const WeightLayout::Entries statistics = layout_.between(Update::kNone, Update::kNone);
    if (!options_.freeze_norm && !statistics.empty())
      ranks_->start(slice(trained_, statistics).mul_(share));
    ranks_->start(losses.mul_(share));
    ranks_->finish();
  }

  void clip_weights() const {
    for (const WeightLayout::Entry& entry : layout_.all()) {
      if (entry.parameter.is_clipped)
        entry.in(trained_).clamp_(-kLargestClippedWeight, kLargestClippedWeight);
    }
  }

  // Early on the average is short, so that the untrained weights leave it quickly.
  void update_average() {
    const double length = std::min<double>(options_.average_steps, 1 + optimizer_.steps() / 20);
    averaged_.lerp_(trained_, 1 / length);
  }

  Losses report(const at::Tensor& three) {
    const Download now(three, options_.device);
    const Download due = options_.losses_lag ? std::exchange(last_losses_, now).value_or(now) : now;
    const std::vector<float> plain = due.get().values;
    return {plain[0], plain[1], plain[2]};
  }

  FusedGraph graph_;
  TrainerOptions options_;
  ForwardMode mode_ = training_mode(options_);
  WeightLayout layout_;
  at::Tensor trained_ = layout_.new_buffer();
  at::Tensor averaged_ = layout_.new_buffer();
  NamedTensors leaves_ = leaves_in(trained_, layout_);
  Gradients gradients_{layout_, leaves_, options_.bucket_size};
  Optimizer optimizer_{layout_, options_};
  at::Tensor losses_ = trained_.new_zeros({3});
  std::optional<BatchTensors> room_;
  std::function<void()> replayed_;
  std::optional<Download> last_losses_;
  std::unique_ptr<AllReduce> ranks_;
};

}  // namespace

std::unique_ptr<Trainer> new_trainer(const FusedGraph& graph,
                                     const std::vector<Parameter>& parameters,
                                     const TrainerOptions& options) {
  return std::make_unique<TorchTrainer>(graph, parameters, options);
}

}  // namespace ludus::training
