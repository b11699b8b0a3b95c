#pragma once

#include "core/inference/backend.h"

namespace ludus::training {

std::unique_ptr<Backend> new_backend(const FusedGraph& graph, const Tensors& weights, Device device,
                                     Precision precision, RowSizes sizes);

}  // namespace ludus::training
