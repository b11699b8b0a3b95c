#include <barrier>

#include "cli/selftest/difference.h"
#include "cli/selftest/samples.h"
#include "cli/selftest/steps.h"
#include "core/train/nvidia_driver.h"
#include "core/train/reducer.h"
#include "core/util/threads.h"

namespace ludus::cli::selftest {
namespace {

constexpr int kBatch = 32;
constexpr float kLearningRate = 0.002F;

float total(const Losses& losses) { return losses.policy + losses.value + losses.auxiliary; }

// After the first step, an optimiser's momentum is in proportion to the gradient.
std::vector<float> momentum_of(const Trainer& trainer) {
  std::vector<float> all;
  for (const auto& [name, tensor] : trainer.state()) {
    if (name.starts_with("optimizer/momentum/"))
      all.insert(all.end(), tensor.values.begin(), tensor.values.end());
  }
  return all;
}

struct Trace {
  std::vector<float> gradient{};  // Of the first step.
  std::vector<float> losses{};
};

// Trains on one batch, which is uploaded as the learner's are.
Trace train(const Model& model, const TrainerOptions& options, int steps) {
  const Batch batch =
      prepare_batch(random_shard(*model.game, 0, kBatch), model, {}, options.device);
  const auto trainer = make_trainer(model.graph, model.weights, options);
  Trace trace;
  for (int step = 0; step < steps; ++step) {
    trace.losses.push_back(total(trainer->step(batch, kLearningRate)));
    if (step == 0) trace.gradient = momentum_of(*trainer);
  }
  return trace;
}

// One of several ranks that are threads of this process.
class ThreadRank final : public Reducer {
 public:
  struct Group {
    explicit Group(int size) : buffers(size), meeting(size) {}
    std::vector<std::span<float>> buffers;
    std::barrier<> meeting;
  };

  ThreadRank(Group& group, int rank) : group_(group), rank_(rank) {}

  int rank() const override { return rank_; }
  int size() const override { return static_cast<int>(group_.buffers.size()); }

  void sum(std::span<float> values) override {
    group_.buffers[rank_] = values;
    group_.meeting.arrive_and_wait();
    std::vector<float> sums(values.size());
    for (const std::span<float> buffer : group_.buffers)
      std::ranges::transform(sums, buffer, sums.begin(), std::plus());
    group_.meeting.arrive_and_wait();
    std::ranges::copy(sums, values.begin());
  }

 private:
  Group& group_;
  int rank_;
};

// With frozen norms, the gradient of a batch does not depend on how ranks share it.
std::vector<float> gradient_with(const Model& model, Device device, Reducer* ranks) {
  const auto boundary = [&](int rank) { return kBatch * rank / ranks->size(); };
  const Shard shard =
      ranks ? random_shard(*model.game, boundary(ranks->rank()), boundary(ranks->rank() + 1))
            : random_shard(*model.game, 0, kBatch);
  Batch batch = make_batch(shard.samples, model, {}, nullptr);
  batch.share = static_cast<float>(batch.size) / kBatch;
  const auto trainer =
      make_trainer(model.graph, model.weights,
                   {.freeze_norm = true, .device = device, .ranks = ranks, .bucket_size = 10'000});
  trainer->step(batch, kLearningRate);
  return momentum_of(*trainer);
}

}  // namespace

// A processor is tried with Ludus's own kernels, and is compared with LibTorch's.
std::string compare_training(const Subject& subject) {
  constexpr int kSteps = 5;
  LargestDifference gradients(1e-2);
  LargestDifference losses(1e-2);
  OptimizerKind optimizer = OptimizerKind::kAdam;
  for (const auto& [name, model] : small_networks(subject.catalog, /*dropout=*/0)) {
    optimizer = optimizer == OptimizerKind::kAdam ? OptimizerKind::kMuon : OptimizerKind::kAdam;
    const Trace expected = train(*model, {.optimizer = optimizer}, kSteps);
    const Trace found =
        train(*model,
              {.optimizer = optimizer, .own_kernels = has_native_int8(), .device = subject.device},
              kSteps);
    gradients.add("the gradient of " + name, found.gradient, expected.gradient);
    losses.add("the loss of " + name, found.losses, expected.losses);
  }
  return fmt::format("gradients differ by at most {:.0e}, and the losses of {} steps by {:.0e}",
                     gradients.value(), kSteps, losses.value());
}

std::string train_in_bf16(const Subject& subject) {
  constexpr int kSteps = 30;
  constexpr float kMostLeft = 0.8F;
  float worst = 0;
  for (const auto& [name, model] : small_networks(subject.catalog, /*dropout=*/0.1)) {
    const TrainerOptions options{.precision = Precision::kBf16,
                                 .optimizer = OptimizerKind::kMuon,
                                 .device = subject.device,
                                 .losses_lag = true};
    const std::vector<float> losses = train(*model, options, kSteps).losses;
    const float left = losses.back() / losses.front();
    if (std::isnan(left) || left > kMostLeft) {
      throw std::runtime_error(fmt::format("the loss of {} went from {:.3g} to {:.3g}", name,
                                           losses.front(), losses.back()));
    }
    worst = std::max(worst, left);
  }
  return fmt::format("{} steps leave at most {:.0f}% of a batch's loss", kSteps, 100 * worst);
}

// A processor folds the norms and reuses its tensors too, but has no graph to replay.
std::string compare_graphs(const Subject& subject) {
  Subject fast = subject;
  fast.device.uses_graphs = true;
  return fmt::format("{}; {}", compare_shipped_models(fast), compare_training(fast));
}

std::string sum_gradients(const Subject& subject) {
  const SharedModel model = small_networks(subject.catalog, 0)[0].model;
  const int size = subject.device.gpu ? static_cast<int>(nvidia_driver()->gpus.size()) : 2;
  const std::vector<float> expected = gradient_with(*model, subject.device, nullptr);
  ThreadRank::Group group(size);
  std::vector<std::vector<float>> found(size);
  in_parallel(size, [&](int rank) {
    ThreadRank reducer(group, rank);
    Device device = subject.device;
    if (device.gpu) device.gpu = rank;
    found[rank] = gradient_with(*model, device, &reducer);
  });
  if (std::ranges::count(found, found[0]) != size)
    throw std::runtime_error("the ranks have different sums");
  LargestDifference difference(1e-3);
  difference.add("the sum", found[0], expected);
  return fmt::format("the sum over {} rank{} {} differs by {:.0e}", size, size == 1 ? "" : "s",
                     subject.device.gpu ? "through NCCL" : "in main memory", difference.value());
}

}  // namespace ludus::cli::selftest
