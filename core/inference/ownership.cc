#include "core/inference/ownership.h"

#include <algorithm>
#include <cmath>

#include "core/inference/cpu/cpu_backend.h"

namespace ludus {

std::shared_ptr<const OwnershipPredictor> OwnershipPredictor::of(const SharedModel& model,
                                                                 Precision precision) {
  if (model->graph.layers_of(HeadKind::kOwnership).empty()) return nullptr;
  return std::make_shared<OwnershipPredictor>(model, precision);
}

// A GPU's precision may be one that the CPU lacks.
OwnershipPredictor::OwnershipPredictor(SharedModel model, Precision precision)
    : model_(std::move(model)),
      precision_(precision == Precision::kBf16 && !has_native_bf16() ? Precision::kFp32
                                                                     : precision) {}

OwnershipPredictor::~OwnershipPredictor() = default;

std::vector<float> OwnershipPredictor::predict_final(const State& state) const {
  constexpr double kAffordableOperations = 1e10;
  const double symmetries = std::clamp<double>(kAffordableOperations / model_->graph.operations(),
                                               1, model_->encoding->layout().symmetries);
  return mean_over(*model_->game->start(state.notation()), static_cast<int>(symmetries));
}

std::vector<float> OwnershipPredictor::mean_over(const State& state, int symmetries) const {
  const Grid& grid = model_->game->traits().grid;
  const std::scoped_lock lock(mutex_);
  if (!network_) {
    network_ = std::make_unique<CpuBackend>(model_, CpuArithmetic::choose(*model_, precision_), 1,
                                            std::vector{HeadKind::kOwnership});
  }
  std::vector<float> owners(grid.cells());
  for (int each = 0; each < symmetries; ++each) {
    const auto symmetry = static_cast<Symmetry>(each);
    std::vector<float> inputs(network_->input_size());
    model_->encoding->encode(state, symmetry, inputs);
    const std::span<const float> logits = network_->run(inputs).last(grid.cells());
    for (int cell = 0; cell < grid.cells(); ++cell) {
      const float logit = logits[grid.transform(cell, symmetry)];
      if (!std::isnan(logit))
        owners[cell] += std::tanh(logit) * sign_of(state.to_move()) / symmetries;
    }
  }
  return owners;
}

}  // namespace ludus
