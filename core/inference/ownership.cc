#include "core/inference/ownership.h"

#include <algorithm>
#include <cmath>

#include "core/inference/backend.h"

namespace ludus {

std::shared_ptr<const OwnershipPredictor> OwnershipPredictor::of(const SharedModel& model,
                                                                 Precision precision,
                                                                 Device device) {
  if (model->graph.layers_of(HeadKind::kOwnership).empty()) return nullptr;
  return std::make_shared<OwnershipPredictor>(model, precision, device);
}

OwnershipPredictor::OwnershipPredictor(SharedModel model, Precision precision, Device device)
    : model_(std::move(model)), precision_(precision), device_(device) {}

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
  if (!network_)
    network_ = make_backend(model_, precision_, device_, {.ownership = true})->make_batch(1);
  std::vector<float> owners(grid.cells());
  for (int each = 0; each < symmetries; ++each) {
    const auto symmetry = static_cast<Symmetry>(each);
    std::vector<float> inputs(model_->encoding->layout().input_size());
    model_->encoding->encode(state, symmetry, inputs);
    const HeadRows outputs = network_->evaluate(inputs);
    const std::span<const float> logits = outputs[0].ownership;
    for (int cell = 0; cell < grid.cells(); ++cell) {
      const float logit = logits[grid.transform(cell, symmetry)];
      if (!std::isnan(logit))
        owners[cell] += std::tanh(logit) * sign_of(state.to_move()) / symmetries;
    }
  }
  return owners;
}

}  // namespace ludus
