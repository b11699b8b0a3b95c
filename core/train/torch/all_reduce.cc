#include "core/train/torch/all_reduce.h"

#include <future>

namespace ludus::training {
namespace {

class HostAllReduce final : public AllReduce {
 public:
  explicit HostAllReduce(Reducer& ranks) : ranks_(ranks) {}

  // Each sum waits for the one before it, so that all ranks make them in the same order.
  void start(const at::Tensor& values) override {
    last_ = std::async(
        std::launch::async, [&ranks = ranks_, values, before = std::move(last_)]() mutable {
          if (before.valid()) before.get();
          ranks.sum({values.data_ptr<float>(), static_cast<std::size_t>(values.numel())});
        });
  }

  void finish() override {
    if (last_.valid()) last_.get();
  }

 private:
  Reducer& ranks_;
  std::future<void> last_;
};

}  // namespace

std::unique_ptr<AllReduce> make_host_all_reduce(Reducer& ranks) {
  return std::make_unique<HostAllReduce>(ranks);
}

}  // namespace ludus::training
