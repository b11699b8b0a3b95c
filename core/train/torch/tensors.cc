#include "core/train/torch/tensors.h"

#include <ATen/ops/from_blob.h>

namespace ludus::training {
namespace {

template <typename Number>
at::Tensor rows(std::span<const Number> values, std::int64_t count, Device device) {
  at::Tensor view =
      at::from_blob(const_cast<Number*>(values.data()), {count, std::ssize(values) / count},
                    c10::CppTypeToScalarType<Number>::value);
  if (!device.gpu) return view;
  return view.pin_memory().to(device_of(device), view.scalar_type(), /*non_blocking=*/true);
}

}  // namespace

at::Device device_of(Device device) {
  if (!device.gpu) return at::kCPU;
  return {at::kCUDA, static_cast<at::DeviceIndex>(*device.gpu)};
}

at::Tensor rows_of(std::span<const float> values, std::int64_t count, Device device) {
  return rows(values, count, device);
}

at::Tensor from_plain(const Tensor& tensor, Device device) {
  return rows_of(tensor.values, 1, device).view(tensor.shape);
}

Tensor to_plain(const at::Tensor& tensor) {
  const at::Tensor dense = tensor.detach().cpu().contiguous();
  const float* values = dense.data_ptr<float>();
  return {dense.sizes().vec(), {values, values + dense.numel()}};
}

BatchTensors::BatchTensors(const Batch& batch, Device device)
    : inputs(rows_of(batch.inputs, batch.size, device)),
      slots(rows(std::span(batch.slots), batch.size, device)),
      policy(rows_of(batch.policy, batch.size, device)),
      value(rows_of(batch.value, batch.size, device)),
      draw(rows_of(batch.draw, batch.size, device)),
      value_weight(rows_of(batch.value_weight, batch.size, device)),
      ownership(rows_of(batch.ownership, batch.size, device)),
      score(rows_of(batch.score, batch.size, device)),
      territory_weight(rows_of(batch.territory_weight, batch.size, device)) {}

}  // namespace ludus::training
