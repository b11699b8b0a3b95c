#pragma once

#include <ATen/core/Tensor.h>

#include <functional>
#include <map>
#include <span>

#include "core/train/trainer.h"

// Between plain buffers and LibTorch's tensors.
namespace ludus::training {

using NamedTensors = std::map<std::string, at::Tensor>;

at::Device device_of(Device device);

// `values` in `count` rows. On the processor it is a view, which must not be written to. To a GPU
// it goes through pinned memory, without waiting.
at::Tensor rows_of(std::span<const float> values, std::int64_t count, Device device);
at::Tensor from_plain(const Tensor& tensor, Device device);
Tensor to_plain(const at::Tensor& tensor);

// As gpu::replayed, but `work` itself on a device that does not use graphs.
std::function<void()> replayed_on(Device device, std::function<void()> work);

// A Batch's arrays, with a row for each example.
struct BatchTensors {
  BatchTensors(const Batch& batch, Device device);
  // Tensors of its own for batches like this one, with room for so many moves.
  BatchTensors with_room(std::int64_t moves) const;
  void fill_from(const BatchTensors& batch) const;

  at::Tensor inputs;
  at::Tensor slots;
  at::Tensor policy;
  at::Tensor value;
  at::Tensor draw;
  at::Tensor value_weight;
  at::Tensor ownership;
  at::Tensor score;
  at::Tensor territory_weight;
};

// A tensor that is on its way to main memory. Starting one does not wait for the GPU.
class Download {
 public:
  Download(const at::Tensor& tensor, Device device);
  // Waits only for the work that came before the download.
  Tensor get() const;

 private:
  at::Tensor on_host_;
  std::function<void()> wait_;
};

}  // namespace ludus::training
