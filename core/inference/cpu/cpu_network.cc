#include "core/inference/cpu/cpu_network.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <map>
#include <mutex>
#include <utility>

#include "core/inference/cpu/kernels.h"
#include "core/inference/cpu/storage_plan.h"
#include "core/inference/embedding.h"
#include "core/model/operations.h"
#include "core/util/assert.h"

namespace ludus {
namespace {

// A chunk's largest tensor has about this many bytes a thread, so that it stays in the L2 cache.
constexpr std::size_t kChunkBytes = 256 << 10;

std::vector<LayerId> output_layers(const FusedGraph& graph, ExtraHeads extra) {
  std::vector<LayerId> outputs;
  const auto add = [&](HeadKind kind) {
    std::ranges::copy(graph.layers_of(kind), std::back_inserter(outputs));
  };
  add(HeadKind::kPolicy);
  add(HeadKind::kValue);
  if (extra.score) add(HeadKind::kScore);
  if (extra.ownership) add(HeadKind::kOwnership);
  return outputs;
}

}  // namespace

bool CpuArithmetic::prefers_int8(const Model& model, Precision wanted) {
  if (wanted == Precision::kAuto) wanted = model.properties.precision;
  return has_native_int8() && wanted == Precision::kInt8;
}

CpuArithmetic CpuArithmetic::choose(const Model& model, Precision wanted) {
  if (prefers_int8(model, wanted) && model.calibration && model.calibration->is_sound())
    return {Precision::kInt8, has_vnni() ? kLargestWeight : kLargestSafeWeight};
  const Precision floats = floating_point(wanted);
  return {floats == wanted || !has_native_int8() ? floats : Precision::kInt16};
}

CpuNetwork::CpuNetwork(SharedModel model, CpuArithmetic arithmetic, int threads, ExtraHeads extra)
    : model_(std::move(model)),
      arithmetic_(arithmetic),
      graph_(fuse(model_->graph)),
      sizes_(RowSizes::of(*model_, extra)),
      output_layers_(output_layers(graph_, extra)),
      storage_(choose_storage(graph_, arithmetic.precision, model_->calibration)),
      buffer_of_(assign_buffers(graph_, storage_, output_layers_)),
      threads_(threads),
      steps_(graph_.layers.size()),
      buffers_(std::ranges::max(buffer_of_) + 1) {
  std::size_t largest = 1;
  for (std::size_t id = 0; id < steps_.size(); ++id) {
    if (buffer_of_[id] != kNoBuffer) largest = std::max(largest, storage_[id].bytes());
  }
  largest_chunk_ = std::bit_floor(std::clamp<unsigned>(threads * kChunkBytes / largest, 1, 64));
  for (LayerId id = 0; id < std::ssize(steps_); ++id) {
    if (buffer_of_[id] == kNoBuffer) continue;
    std::vector<CacheLine>& buffer = buffers_[buffer_of_[id]];
    buffer.resize(
        std::max(buffer.size(), storage_[id].bytes() * largest_chunk_ / sizeof(CacheLine) + 2));
    const FusedLayer& layer = graph_.layers[id];
    const Operation& operation = operation_of(layer.op);
    if (operation.kind == Operation::Kind::kLinear) steps_[id].convolution = make_convolution(id);
    if (operation.is_per_cell()) steps_[id].elementwise.emplace(layer, model_->weights);
  }
}

Convolution::Spec CpuNetwork::spec_of(LayerId id) const {
  const FusedLayer& layer = graph_.layers[id];
  Convolution::Spec spec{.folded = fold(layer, model_->weights),
                         .from = storage_[layer.from[0]],
                         .to = storage_[id],
                         .kernel = layer.kernel,
                         .relu = layer.relu,
                         .largest_weight = arithmetic_.largest_weight};
  if (layer.op == Op::kDense) spec.from.shape = {.channels = spec.from.shape.size()};
  if (layer.skip)
    spec.skip_scale =
        spec.to.precision == Precision::kInt8 ? storage_[*layer.skip].unit / spec.to.unit : 1;
  return spec;
}

// A large network's weights would crowd the cache and the memory if each thread had a copy.
std::shared_ptr<Convolution> CpuNetwork::shared_int16_convolution(LayerId id) const {
  // A back end keeps its model alive, so the model of a live entry is still at that address.
  static std::map<std::pair<const Model*, LayerId>, std::weak_ptr<Convolution>> in_use;
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  std::erase_if(in_use, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<Convolution>& entry = in_use[{model_.get(), id}];
  std::shared_ptr<Convolution> convolution = entry.lock();
  if (!convolution) entry = convolution = make_int16_convolution(spec_of(id));
  return convolution;
}

std::shared_ptr<Convolution> CpuNetwork::make_convolution(LayerId id) const {
  if (arithmetic_.precision == Precision::kInt16 && graph_.layers[id].op == Op::kConv) {
    if (auto own = shared_int16_convolution(id)) return own;
  }
  Convolution::Spec spec = spec_of(id);
  if (spec.from.precision == Precision::kInt8 && threads_ == 1 && spec.from.zero == 0) {
    if (auto own = has_vnni() ? make_vnni_convolution(spec) : make_winograd_convolution(spec))
      return own;
  }
  return make_onednn_convolution(std::move(spec));
}

void CpuNetwork::run(std::span<const float> inputs, std::span<float> outputs,
                     const Observer& observer) {
  const std::size_t count = inputs.size() / sizes_.input;
  LUDUS_ASSERT(inputs.size() == count * sizes_.input && outputs.size() == count * sizes_.output());
  use_convolution_threads(threads_);
  // Chunks are powers of two: few primitives to make, and no padding to compute.
  for (std::size_t done = 0; done < count;) {
    const int batch =
        static_cast<int>(std::min<std::size_t>(largest_chunk_, std::bit_floor(count - done)));
    run_chunk(&inputs[done * sizes_.input], batch, &outputs[done * sizes_.output()], observer);
    done += batch;
  }
}

HeadRows CpuNetwork::evaluate(std::span<const float> inputs, const Observer& observer) {
  HeadRows all{sizes_, std::vector<float>(inputs.size() / sizes_.input * sizes_.output())};
  run(inputs, all.numbers, observer);
  return all;
}

Activations CpuNetwork::activations(LayerId id, int batch) {
  LUDUS_ASSERT(buffer_of_[id] != kNoBuffer && batch <= largest_chunk_);
  return {storage_[id], buffers_[buffer_of_[id]].data(), batch};
}

void CpuNetwork::run_chunk(const float* inputs, int batch, float* outputs,
                           const Observer& observer) {
  for (LayerId id = 0; id < std::ssize(steps_); ++id) {
    const FusedLayer& layer = graph_.layers[id];
    const bool needed = buffer_of_[id] != kNoBuffer;
    if (layer.op == Op::kInput) {
      if (needed) load_rows(inputs, static_cast<int>(sizes_.input), activations(id, batch));
      inputs += layer.shape.size();
    } else if (needed) {
      run_layer(id, batch);
      if (observer) observer(layer.last, activations(id, batch));
    }
  }
  join(output_layers_, batch, outputs, static_cast<int>(sizes_.output()));
}

// A convolution adds its result to the skip, which must first be where the result goes.
void CpuNetwork::run_convolution(LayerId id, int batch) {
  const FusedLayer& layer = graph_.layers[id];
  const Activations to = activations(id, batch);
  if (layer.skip) {
    const Activations skip = activations(*layer.skip, batch);
    if (skip.precision != to.precision) {
      store_rows(skip, to.floats(), to.shape.size());
    } else if (skip.data != to.data) {
      std::memcpy(to.data, skip.data, to.bytes() * batch);
    }
  }
  steps_[id].convolution->run(activations(layer.from[0], batch).data, to.data, batch);
}

void CpuNetwork::run_elementwise(LayerId id, int batch) {
  const FusedLayer& layer = graph_.layers[id];
  const Activations first = activations(layer.from.front(), batch);
  const Activations second = activations(layer.from.back(), batch);
  const Activations to = activations(id, batch);
  if (layer.op == Op::kAdd && second.shape.cells() == 1 && first.precision == to.precision &&
      first.zero == 0) {
    add_channel_bias(first, second.floats(), layer.relu, to);
    return;
  }
  steps_[id].elementwise->run(
      first, second, layer.skip ? std::optional(activations(*layer.skip, batch)) : std::nullopt,
      to);
}

void CpuNetwork::run_layer(LayerId id, int batch) {
  const FusedLayer& layer = graph_.layers[id];
  const Activations from = activations(layer.from.front(), batch);
  const Activations to = activations(id, batch);
  const auto weights = [&](const char* part) {
    return std::span(model_->weights.at(layer.tensor(part)).values);
  };
  switch (layer.op) {
    case Op::kMean:
      channel_means(from, to.floats());
      break;
    case Op::kMax:
      channel_maxima(from, to.floats());
      break;
    case Op::kConcat:
      join(layer.from, batch, to.floats(), to.shape.size());
      break;
    case Op::kGru:
      run_gru(
          {weights(".weight_ih"), weights(".weight_hh"), weights(".bias_ih"), weights(".bias_hh")},
          from, to);
      break;
    case Op::kEmbedding:
      Embedding{from.shape.channels, to.shape.channels}.sum(
          {from.floats(), static_cast<std::size_t>(batch) * from.shape.size()},
          weights(".weight").data(), weights(".bias").data(), to.floats());
      break;
    case Op::kSelect:
      select_channels(from, activations(layer.from.back(), batch).floats(), to.floats());
      break;
    default:
      LUDUS_ASSERT(steps_[id].convolution || steps_[id].elementwise);
      steps_[id].convolution ? run_convolution(id, batch) : run_elementwise(id, batch);
  }
}

void CpuNetwork::join(const std::vector<LayerId>& sources, int batch, float* rows, int stride) {
  for (const LayerId source : sources) {
    store_rows(activations(source, batch), rows, stride);
    rows += graph_.shape_of(source).size();
  }
}

}  // namespace ludus
