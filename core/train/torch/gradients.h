#pragma once

#include "core/train/torch/all_reduce.h"
#include "core/train/torch/weight_layout.h"

namespace ludus::training {

// Runs the backward pass, and gathers its gradients in one flat buffer. Each bucket of that buffer
// goes to the other ranks as soon as it is full, while the pass goes on with the earlier layers.
class Gradients {
 public:
  // `layout` must outlive it. `weights` has the leaves that the loss is computed from.
  Gradients(const WeightLayout& layout, const NamedTensors& weights, int bucket_size);
  Gradients(const Gradients&) = delete;

  // The buffer is complete once `ranks`, which may be null, has finished.
  void compute(const at::Tensor& loss, AllReduce* ranks);
  const at::Tensor& buffer() const { return buffer_; }

 private:
  struct Bucket {
    WeightLayout::Entries entries;
    std::size_t received = 0;
  };

  at::Tensor receive(Bucket& bucket, const WeightLayout::Entry& entry, const at::Tensor& gradient);
  void send_next();

  at::Tensor buffer_;
  std::vector<at::Tensor> leaves_;
  std::vector<Bucket> buckets_;  // In the order in which every rank sends them.
  std::size_t sent_ = 0;
  AllReduce* ranks_ = nullptr;
};

}  // namespace ludus::training
