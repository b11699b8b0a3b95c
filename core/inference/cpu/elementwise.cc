#include "core/inference/cpu/elementwise.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "core/inference/cpu/kernels.h"
#include "core/util/vectorized.h"

namespace ludus {
namespace {

// The operand is repeated until it is as long as the values.
template <typename Operation>
void combine(std::span<float> values, std::span<const float> operand, Operation operation) {
  for (; !values.empty(); values = values.subspan(operand.size())) {
#pragma omp simd
    for (std::size_t i = 0; i < operand.size(); ++i) values[i] = operation(values[i], operand[i]);
  }
}

LUDUS_VECTORIZED void add(std::span<float> values, std::span<const float> terms) {
  combine(values, terms, std::plus());
}
LUDUS_VECTORIZED void multiply(std::span<float> values, std::span<const float> factors) {
  combine(values, factors, std::multiplies());
}

LUDUS_VECTORIZED void relu(std::span<float> values) {
  for (float& x : values) x = x > 0 ? x : 0;
}

float activate(Activation activation, float x) {
  if (activation == Activation::kRelu) return std::max(x, 0.0F);
  if (activation == Activation::kMish) return x * std::tanh(std::log1p(std::exp(x)));
  return (activation == Activation::kSilu ? x : 1) / (1 + std::exp(-x));
}

}  // namespace

Elementwise::Elementwise(const FusedLayer& layer, const Tensors& weights)
    : layer_(layer), values_(layer.shape.size()), operand_(layer.shape.size()) {
  if (layer.op == Op::kNorm) norm_ = fold_norm(layer, weights);
}

void Elementwise::apply_own_operation(const Activations& second) {
  if (layer_.op == Op::kNorm) {
    multiply(values_, norm_.weights);
    add(values_, norm_.bias);
  } else if (layer_.op == Op::kActivation) {
    for (float& x : values_) x = activate(layer_.activation, x);
  } else if (layer_.op == Op::kAdd || layer_.op == Op::kMultiply) {
    store_rows(second, operand_.data(), 0);
    const std::span operand = std::span(operand_).first(second.shape.size());
    layer_.op == Op::kAdd ? add(values_, operand) : multiply(values_, operand);
  }
}

void Elementwise::run(const Activations& first, const Activations& second,
                      const std::optional<Activations>& skip, const Activations& to) {
  for (int position = 0; position < to.batch; ++position) {
    store_rows(first.at(position), values_.data(), 0);
    apply_own_operation(second.at(position));
    if (skip) {
      store_rows(skip->at(position), operand_.data(), 0);
      add(values_, operand_);
    }
    if (layer_.relu) relu(values_);
    load_rows(values_.data(), 0, to.at(position));
  }
}

}  // namespace ludus
