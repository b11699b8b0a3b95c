#pragma once

#include <ATen/ops/from_blob.h>

#include <span>

#include "core/net/trainer.h"
#include "core/torch/forward.h"

namespace ludus::training {

// A view of `values` in `count` rows, which must not be written to.
template <typename Number>
at::Tensor rows_of(std::span<const Number> values, std::int64_t count) {
  return at::from_blob(const_cast<Number*>(values.data()), {count, std::ssize(values) / count},
                       c10::CppTypeToScalarType<Number>::value);
}

// Means over the batch. The auxiliary loss is already weighted.
struct LossTensors {
  at::Tensor policy;
  at::Tensor value;
  at::Tensor auxiliary;
};

LossTensors losses(const Outputs& outputs, const Batch& batch, const TrainerOptions& options);

}  // namespace ludus::training
