#pragma once

#include <ATen/core/Tensor.h>

#include <functional>

#include "core/train/kernels/boards.h"

// Lets Ludus's own kernels work on tensors that are fp32, channels last and on the processor.
namespace ludus::training {

Boards boards_of(const at::Tensor& tensor);

// One thread's boards of a batch.
struct Share {
  int number;
  int first;
  int end;

  Boards of(const at::Tensor& batch) const { return boards_of(batch).part(first, end); }
  float* into(const at::Tensor& batch) const {
    return batch.data_ptr<float>() +
           static_cast<std::ptrdiff_t>(first) * boards_of(batch).shape.size();
  }
};

int shares_of(const at::Tensor& batch);
void share_out(const at::Tensor& batch, const std::function<void(const Share&)>& work);

}  // namespace ludus::training
