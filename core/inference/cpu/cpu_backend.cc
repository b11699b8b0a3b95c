#include "core/inference/cpu/cpu_backend.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#include "core/inference/cpu/kernels.h"

namespace ludus {
namespace {

// A chunk's largest tensor has about this many bytes a thread, so that it stays in the L2 cache.
constexpr std::size_t kChunkBytes = 256 << 10;

}  // namespace

CpuArithmetic CpuArithmetic::choose(const Model& model, Precision wanted) {
  const bool int8_serves = has_native_int8() && model.calibration && model.calibration->is_sound();
  return {int8_serves ? wanted : without_int8(wanted),
          has_vnni() ? kLargestWeight : kLargestSafeWeight};
}

CpuBackend::CpuBackend(SharedModel model, CpuArithmetic arithmetic, int threads, HeadKind last_head)
    : model_(std::move(model)),
      arithmetic_(arithmetic),
      plan_(*model_, arithmetic.precision, last_head),
      threads_(threads),
      input_size_(model_->encoding->layout().input_size()),
      policy_size_(model_->encoding->layout().policy_size()),
      output_size_(policy_size_ + model_->graph.shape_of(plan_.outputs.back()).size()),
      convolutions_(plan_.layers.size()),
      buffers_(plan_.buffers) {
  std::size_t largest = 1;
  for (const auto& [buffer, storage] : plan_.layers) largest = std::max(largest, storage.bytes());
  largest_chunk_ = std::bit_floor(std::clamp<unsigned>(threads * kChunkBytes / largest, 1, 64));
  for (LayerId id = 0; id < std::ssize(plan_.layers); ++id) {
    const auto& [buffer, storage] = plan_.layers[id];
    if (buffer < 0) continue;
    const std::size_t lines = storage.bytes() * largest_chunk_ / sizeof(CacheLine) + 2;
    buffers_[buffer].resize(std::max(buffers_[buffer].size(), lines));
    const Op op = model_->graph.layers[id].op;
    if (op == Op::kConv || op == Op::kDense) convolutions_[id] = make_convolution(id);
  }
}

std::unique_ptr<Convolution> CpuBackend::make_convolution(LayerId id) const {
  const Layer& layer = model_->graph.layers[id];
  Convolution::Spec spec{.folded = fold(layer, model_->weights),
                         .from = plan_.layers[layer.from[0]].storage,
                         .to = plan_.layers[id].storage,
                         .kernel = layer.kernel,
                         .relu = layer.relu,
                         .largest_weight = arithmetic_.largest_weight};
  if (layer.op == Op::kDense) spec.from.shape = {.channels = spec.from.shape.size()};
  if (layer.from.size() == 2)
    spec.skip_scale = plan_.layers[layer.from[1]].storage.unit / spec.to.unit;
  const bool float_skip = spec.skip_scale != 0 && spec.to.precision != Precision::kInt8;
  if (spec.from.precision == Precision::kInt8 && threads_ == 1 && !float_skip) {
    if (auto own = has_vnni() ? make_vnni_convolution(spec) : make_winograd_convolution(spec))
      return own;
  }
  return make_onednn_convolution(std::move(spec));
}

std::span<const float> CpuBackend::run(std::span<const float> inputs, const Observer& observer) {
  use_convolution_threads(threads_);
  const int count = static_cast<int>(inputs.size() / input_size_);
  outputs_.resize(static_cast<std::size_t>(count) * output_size_);
  // Chunks are powers of two: few primitives to make, and no padding to compute.
  for (std::size_t done = 0; std::cmp_less(done, count);) {
    const int batch = std::min<int>(largest_chunk_, std::bit_floor(count - done));
    run_chunk(&inputs[done * input_size_], batch, &outputs_[done * output_size_], observer);
    done += batch;
  }
  return outputs_;
}

float CpuBackend::value_of(std::span<const float> output) const {
  return value_of_head(output.subspan(policy_size_, output_size_ - policy_size_));
}

float value_of_head(std::span<const float> head) {
  if (head.size() == 1) return std::tanh(head[0]);
  const float top = std::ranges::max(head);
  const float win = std::exp(head[0] - top);
  const float loss = std::exp(head[2] - top);
  return (win - loss) / (win + std::exp(head[1] - top) + loss);
}

Activations CpuBackend::activations(LayerId id, int batch) {
  const auto& [buffer, storage] = plan_.layers[id];
  return {storage, buffers_[buffer].data(), batch};
}

void CpuBackend::run_chunk(const float* inputs, int batch, float* outputs,
                           const Observer& observer) {
  for (LayerId id = 0; id < std::ssize(plan_.layers); ++id) {
    const Layer& layer = model_->graph.layers[id];
    const bool needed = plan_.layers[id].buffer >= 0;
    if (layer.op == Op::kInput) {
      if (needed) load_rows(inputs, input_size_, activations(id, batch));
      inputs += layer.shape.size();
    } else if (needed) {
      run_layer(id, batch);
      if (observer) observer(id, activations(id, batch));
    }
  }
  join(plan_.outputs, batch, outputs, output_size_);
}

void CpuBackend::run_layer(LayerId id, int batch) {
  const Layer& layer = model_->graph.layers[id];
  const Activations from = activations(layer.from.front(), batch);
  const Activations second = activations(layer.from.back(), batch);
  const Activations to = activations(id, batch);
  const auto weights = [&](const char* part) {
    return std::span(model_->weights.at(layer.name + part).values);
  };
  switch (layer.op) {
    case Op::kConv:
    case Op::kDense:
      if (layer.from.size() == 2 && second.data != to.data)
        std::memcpy(to.data, second.data, to.bytes() * batch);
      convolutions_[id]->run(from.data, to.data, batch);
      break;
    case Op::kMean:
      channel_means(from, to.floats());
      break;
    case Op::kMax:
      channel_maxima(from, to.floats());
      break;
    case Op::kAddBias:
      add_channel_bias(from, second.floats(), layer.relu, to);
      break;
    case Op::kConcat:
      join(layer.from, batch, to.floats(), to.shape.size());
      break;
    case Op::kGru:
      run_gru(
          {weights(".weight_ih"), weights(".weight_hh"), weights(".bias_ih"), weights(".bias_hh")},
          from, to);
      break;
    case Op::kInput:
      break;
  }
}

void CpuBackend::join(const std::vector<LayerId>& sources, int batch, float* rows, int stride) {
  for (const LayerId source : sources) {
    store_rows(activations(source, batch), rows, stride);
    rows += model_->graph.shape_of(source).size();
  }
}

std::vector<float> predict_ownership(const SharedModel& model, const State& state) {
  if (model->graph.layers_of(HeadKind::kOwnership).empty()) return {};
  CpuBackend network(model, {Precision::kFp32}, 1, HeadKind::kOwnership);
  std::vector<float> inputs(network.input_size());
  model->encoding->encode(state, Symmetry::kIdentity, inputs);
  std::vector<float> owners;
  for (const float logit : network.run(inputs).last(model->game->traits().grid.cells()))
    owners.push_back(std::tanh(logit) * sign_of(state.to_move()));
  return owners;
}

}  // namespace ludus
