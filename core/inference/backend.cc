#include "core/inference/backend.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <mutex>

#include "core/inference/batch_queue.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/util/assert.h"
#include "core/util/log.h"

namespace ludus {
namespace {

class QueuedBackend final : public Backend {
 public:
  QueuedBackend(SharedModel model, std::shared_ptr<BatchQueue> queue)
      : model_(std::move(model)), queue_(std::move(queue)) {}

  std::span<const float> run(std::span<const float> inputs) override {
    return outputs_ = queue_->run(inputs);
  }

 private:
  SharedModel model_;  // Kept alive, so that its address names no other model.
  std::shared_ptr<BatchQueue> queue_;
  std::vector<float> outputs_;
};

// fp16 ends at 65,504, and what goes beyond reaches the outputs as an infinity or a NaN. The batch
// that shows this is run again in fp32, and so is every later one.
class WideningBackend final : public Backend {
 public:
  using Factory = std::function<std::unique_ptr<Backend>(Precision)>;

  explicit WideningBackend(Factory make)
      : make_(std::move(make)), backend_(make_(Precision::kFp16)) {}

  std::span<const float> run(std::span<const float> inputs) override {
    const std::span<const float> outputs = backend_->run(inputs);
    if (is_wide_ || std::ranges::all_of(outputs, [](float x) { return std::isfinite(x); }))
      return outputs;
    log::warn("the network overflows in fp16, so it runs in fp32; precision=bf16 is faster");
    backend_ = make_(Precision::kFp32);
    is_wide_ = true;
    return backend_->run(inputs);
  }

 private:
  Factory make_;
  std::unique_ptr<Backend> backend_;
  bool is_wide_ = false;
};

std::unique_ptr<Backend> provided_backend(const SharedModel& model, Precision precision,
                                          Device device, ExtraHeads extra) {
  const auto make = [=](Precision type) {
    return device.provider->backend(fuse(model->graph), model->weights, device, type, extra);
  };
  return precision == Precision::kFp16 ? std::make_unique<WideningBackend>(make) : make(precision);
}

std::shared_ptr<BatchQueue> queue_for(const SharedModel& model, Precision precision, Device device,
                                      ExtraHeads extra) {
  using Key = std::tuple<const Model*, Precision, std::optional<int>, ExtraHeads>;
  static std::map<Key, std::weak_ptr<BatchQueue>> in_use;
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  std::erase_if(in_use, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<BatchQueue>& entry = in_use[{model.get(), precision, device.gpu, extra}];
  std::shared_ptr<BatchQueue> queue = entry.lock();
  if (queue) return queue;
  entry = queue = std::make_shared<BatchQueue>(provided_backend(model, precision, device, extra));
  return queue;
}

}  // namespace

std::unique_ptr<Backend> make_backend(const SharedModel& model, Precision precision, Device device,
                                      ExtraHeads extra) {
  LUDUS_ASSERT(!device.gpu || device.provider);
  if (device.provider)
    return std::make_unique<QueuedBackend>(model, queue_for(model, precision, device, extra));
  std::vector heads = {HeadKind::kValue};
  if (extra.score) heads.push_back(HeadKind::kScore);
  if (extra.ownership) heads.push_back(HeadKind::kOwnership);
  return std::make_unique<CpuNetwork>(model, CpuArithmetic::choose(*model, precision), 1, heads);
}

Value read_value_head(std::span<const float> head) {
  LUDUS_ASSERT(head.size() == 1 || head.size() == 3);
  if (head.size() == 1) return {std::tanh(head[0]), std::nullopt};
  const float top = std::ranges::max(head);
  const float win = std::exp(head[0] - top);
  const float draw = std::exp(head[1] - top);
  const float loss = std::exp(head[2] - top);
  return {(win - loss) / (win + draw + loss), draw / (win + draw + loss)};
}

}  // namespace ludus
