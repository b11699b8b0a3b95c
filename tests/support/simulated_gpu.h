#pragma once

#include <atomic>
#include <mutex>
#include <thread>

#include "core/train/torch_module.h"
#include "core/util/clock.h"
#include "core/util/random.h"

namespace ludus::test {

// Stands for a GPU that works through positions at a fixed rate, answers after a fixed latency, and
// takes a fixed time for a training step. It computes nothing: its outputs are noise.
class SimulatedGpu final : public TorchModule {
 public:
  using Clock = std::chrono::steady_clock;

  struct Speed {
    double positions_per_second;
    Seconds latency;
    Seconds step;
  };

  explicit SimulatedGpu(Speed speed) : speed_(speed) {}
  Device device() const { return {0, this}; }
  // The time that it has spent on positions, and on steps.
  Seconds evaluating() const { return Seconds(positions_ / speed_.positions_per_second); }
  Seconds training() const { return Seconds(training_seconds_); }

  const char* version() const override { return "simulated"; }
  bool supports(Precision /*precision*/, Device /*device*/) const override { return true; }
  void upload(ludus::Batch& /*batch*/, Device /*device*/) const override {}
  std::unique_ptr<Backend> backend(const FusedGraph& /*graph*/, const Tensors& /*weights*/,
                                   Device /*device*/, Precision /*precision*/,
                                   RowSizes sizes) const override {
    return std::make_unique<Network>(*this, sizes);
  }
  std::unique_ptr<Trainer> trainer(const FusedGraph& /*graph*/,
                                   const std::vector<Parameter>& /*parameters*/,
                                   const TrainerOptions& /*options*/) const override {
    return std::make_unique<Steps>(*this);
  }

 private:
  struct Rows final : InferenceBatch {
    Rows(const SimulatedGpu& owner, RowSizes row, int capacity)
        : InferenceBatch(row, capacity), gpu(owner) {
      Rng rng(0);
      for (float& output : outputs(capacity)) output = static_cast<float>(rng.unit() - 0.5);
    }
    void run(int rows) override { gpu.evaluate(rows); }
    const SimulatedGpu& gpu;
  };

  struct Network final : Backend {
    Network(const SimulatedGpu& owner, RowSizes row) : gpu(owner), sizes(row) {}
    std::unique_ptr<InferenceBatch> make_batch(int capacity) const override {
      return std::make_unique<Rows>(gpu, sizes, capacity);
    }
    const SimulatedGpu& gpu;
    RowSizes sizes;
  };

  // Each step moves one weight, so that every model is a new one.
  struct Steps final : Trainer {
    explicit Steps(const SimulatedGpu& owner) : gpu(owner) {}
    void use_threads(int /*threads*/) override {}
    Losses step(const ludus::Batch& /*batch*/, float /*learning_rate*/) override {
      const Stopwatch clock;
      std::this_thread::sleep_for(gpu.speed_.step);
      tensors.at("value.bias").values[0] += 1e-4F;
      gpu.training_seconds_ += clock.elapsed().count();
      return {1, 1, 0};
    }
    Tensors weights() const override { return tensors; }
    Tensors state() const override { return tensors; }
    void restore(const Tensors& given) override { tensors = given; }
    const SimulatedGpu& gpu;
    Tensors tensors;
  };

  void evaluate(int rows) const {
    std::unique_lock lock(mutex_);
    free_at_ = std::max(free_at_, Clock::now()) + std::chrono::duration_cast<Clock::duration>(
                                                      Seconds(rows / speed_.positions_per_second));
    const auto done = free_at_ + speed_.latency;
    lock.unlock();
    std::this_thread::sleep_until(done);
    positions_ += rows;
  }

  Speed speed_;
  mutable std::mutex mutex_;
  mutable Clock::time_point free_at_;
  mutable std::atomic<std::int64_t> positions_ = 0;
  mutable std::atomic<double> training_seconds_ = 0;
};

}  // namespace ludus::test
