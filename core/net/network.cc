#include "core/net/network.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace ludus {
namespace {

// A chunk's largest tensor has about this many numbers a thread, so that it stays in the L2 cache.
constexpr int kChunkElements = 96 * 1024;

// Folds batch normalisation into the weights and the bias.
Convolution::Spec fold(const Layer& layer, const Tensors& weights) {
  const auto values = [&](const char* part) -> const auto& {
    return weights.at(layer.name + part).values;
  };
  Convolution::Spec spec{values(".weight"), values(".bias"), layer.kernel, layer.from.size() == 2,
                         layer.relu};
  if (!layer.norm) return spec;
  const auto& scale = values(".scale");
  const auto& mean = values(".mean");
  const auto& variance = values(".variance");
  const std::size_t fan_in = spec.weights.size() / spec.bias.size();
  for (std::size_t out = 0; out < spec.bias.size(); ++out) {
    const float factor = scale[out] / std::sqrt(variance[out] + kNormEpsilon);
    spec.bias[out] -= factor * mean[out];
    for (float& weight : std::span(spec.weights).subspan(out * fan_in, fan_in)) weight *= factor;
  }
  return spec;
}

std::size_t bytes_of(const Activations& batch) {
  return std::size_t{batch.precision == Precision::kBf16 ? 2U : 4U} * batch.batch *
         batch.shape.size();
}

}  // namespace

Network::Network(SharedModel model, Precision precision, int threads)
    : model_(std::move(model)),
      plan_(model_->graph, precision),
      threads_(threads),
      input_size_(model_->encoding->layout().input_size()),
      policy_size_(model_->encoding->layout().policy_size()),
      output_size_(policy_size_ + model_->graph.shape_of(plan_.outputs.back()).size()),
      convolutions_(plan_.layers.size()),
      buffers_(plan_.buffers) {
  const std::vector<Layer>& layers = model_->graph.layers;
  int largest = 1;
  for (const Layer& layer : layers) largest = std::max(largest, layer.shape.size());
  largest_chunk_ = std::bit_floor<unsigned>(std::clamp(threads * kChunkElements / largest, 1, 256));
  for (LayerId id = 0; id < std::ssize(layers); ++id) {
    const auto [buffer, type] = plan_.layers[id];
    if (buffer < 0) continue;
    const std::size_t lines =
        bytes_of({nullptr, type, layers[id].shape, largest_chunk_}) / sizeof(CacheLine) + 1;
    buffers_[buffer].resize(std::max(buffers_[buffer].size(), lines));
    if (layers[id].op == Op::kConv || layers[id].op == Op::kDense) {
      convolutions_[id].emplace(fold(layers[id], model_->weights));
    }
  }
}

std::span<const float> Network::run(std::span<const float> inputs) {
  use_convolution_threads(threads_);
  const int count = static_cast<int>(inputs.size() / input_size_);
  outputs_.resize(static_cast<std::size_t>(count) * output_size_);
  // Chunks are powers of two: few primitives to make, and no padding to compute.
  for (std::size_t done = 0; done < static_cast<std::size_t>(count);) {
    const int batch = std::min<int>(largest_chunk_, std::bit_floor(count - done));
    run_chunk(&inputs[done * input_size_], batch, &outputs_[done * output_size_]);
    done += batch;
  }
  return outputs_;
}

float Network::value_of(std::span<const float> output) const {
  const std::span head = output.subspan(policy_size_, output_size_ - policy_size_);
  if (head.size() == 1) return std::tanh(head[0]);
  const float top = std::ranges::max(head);
  const float win = std::exp(head[0] - top);
  const float loss = std::exp(head[2] - top);
  return (win - loss) / (win + std::exp(head[1] - top) + loss);
}

Activations Network::activations(LayerId id, int batch) {
  const auto [buffer, precision] = plan_.layers[id];
  return {buffers_[buffer].data(), precision, model_->graph.shape_of(id), batch};
}

void Network::run_chunk(const float* inputs, int batch, float* outputs) {
  for (LayerId id = 0; id < std::ssize(plan_.layers); ++id) {
    const Layer& layer = model_->graph.layers[id];
    const bool needed = plan_.layers[id].buffer >= 0;
    if (layer.op == Op::kInput) {
      if (needed) load_rows(inputs, input_size_, activations(id, batch));
      inputs += layer.shape.size();
    } else if (needed) {
      run_layer(id, batch);
    }
  }
  join(plan_.outputs, batch, outputs, output_size_);
}

void Network::run_layer(LayerId id, int batch) {
  const Layer& layer = model_->graph.layers[id];
  Activations from = activations(layer.from.front(), batch);
  const Activations second = activations(layer.from.back(), batch);
  const Activations to = activations(id, batch);
  const auto weights = [&](const char* part) {
    return std::span(model_->weights.at(layer.name + part).values);
  };
  switch (layer.op) {
    case Op::kConv:
      if (layer.from.size() == 2 && second.data != to.data)
        std::memcpy(to.data, second.data, bytes_of(to));
      convolutions_[id]->run(from, to);
      break;
    case Op::kDense:
      from.shape = {.channels = from.shape.size()};
      convolutions_[id]->run(from, to);
      break;
    case Op::kMean:
      channel_means(from, to.floats());
      break;
    case Op::kMax:
      channel_maxima(from, to.floats());
      break;
    case Op::kAddBias:
      add_channel_bias(from, second.floats(), to);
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

void Network::join(const std::vector<LayerId>& sources, int batch, float* rows, int stride) {
  for (const LayerId source : sources) {
    store_rows(activations(source, batch), rows, stride);
    rows += model_->graph.shape_of(source).size();
  }
}

}  // namespace ludus
