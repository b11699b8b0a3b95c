#include "core/train/torch/tensors.h"

#include <ATen/ops/empty.h>
#include <ATen/ops/from_blob.h>

#include "core/train/torch/gpu.h"

namespace ludus::training {
namespace {

// Those whose width does not depend on the number of moves.
constexpr std::array kFixedColumns = {
    &BatchTensors::inputs,          &BatchTensors::value,     &BatchTensors::draw,
    &BatchTensors::value_weight,    &BatchTensors::ownership, &BatchTensors::score,
    &BatchTensors::territory_weight};

at::Tensor pinned_like(const at::Tensor& tensor) {
  return at::empty(tensor.sizes(), at::dtype(tensor.scalar_type()).pinned_memory(true));
}

template <typename Number>
at::Tensor rows(std::span<const Number> values, std::int64_t count, Device device) {
  at::Tensor view =
      at::from_blob(const_cast<Number*>(values.data()), {count, std::ssize(values) / count},
                    c10::CppTypeToScalarType<Number>::value);
  if (!device.gpu) return view;
  // LibTorch's own copy would start a team of OpenMP threads for each thread that loads a batch.
  const at::Tensor pinned = pinned_like(view);
  std::ranges::copy(values, pinned.data_ptr<Number>());
  at::Tensor uploaded = pinned.to(device_of(device), view.scalar_type(), /*non_blocking=*/true);
  // An upload has a stream of its own. Its memory must not be reused while a step still reads it.
  uploaded.record_stream(at::Stream(at::Stream::DEFAULT, device_of(device)));
  return uploaded;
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

Download::Download(const at::Tensor& tensor, Device device) : on_host_(tensor) {
  if (!device.gpu) return;
  on_host_ = pinned_like(tensor).copy_(tensor, /*non_blocking=*/true);
  wait_ = gpu::record_event(*device.gpu);
}

Tensor Download::get() const {
  if (wait_) wait_();
  return to_plain(on_host_);
}

std::function<void()> replayed_on(Device device, std::function<void()> work) {
  return device.gpu && device.uses_graphs ? gpu::replayed(*device.gpu, std::move(work))
                                          : std::move(work);
}

BatchTensors BatchTensors::with_room(std::int64_t moves) const {
  BatchTensors room = *this;
  for (const auto column : kFixedColumns) room.*column = (this->*column).clone();
  room.slots = slots.new_empty({slots.size(0), moves * kSlotsPerMove});
  room.policy = policy.new_empty({policy.size(0), moves});
  return room;
}

void BatchTensors::fill_from(const BatchTensors& batch) const {
  for (const auto column : kFixedColumns) (this->*column).copy_(batch.*column);
  slots.fill_(kNoSlot).narrow(1, 0, batch.slots.size(1)).copy_(batch.slots);
  policy.fill_(-1).narrow(1, 0, batch.policy.size(1)).copy_(batch.policy);
}

BatchTensors::BatchTensors(const Batch& batch, Device device)
    : inputs(rows_of(batch.inputs, batch.size, device)),
      slots(rows(std::span(batch.slots.front().data(), batch.slots.size() * kSlotsPerMove),
                 batch.size, device)),
      policy(rows_of(batch.policy, batch.size, device)),
      value(rows_of(batch.value, batch.size, device)),
      draw(rows_of(batch.draw, batch.size, device)),
      value_weight(rows_of(batch.value_weight, batch.size, device)),
      ownership(rows_of(batch.ownership, batch.size, device)),
      score(rows_of(batch.score, batch.size, device)),
      territory_weight(rows_of(batch.territory_weight, batch.size, device)) {}

}  // namespace ludus::training
