#pragma once

#include "core/inference/fusion.h"
#include "core/train/trainer.h"

namespace ludus::training {

std::unique_ptr<Trainer> new_trainer(const FusedGraph& graph,
                                     const std::vector<Parameter>& parameters,
                                     const TrainerOptions& options);

}  // namespace ludus::training
