#pragma once

#include "core/model/safetensors.h"

namespace ludus {

// Of models and checkpoints.
constexpr int kModelVersion = 3;

// Brings the metadata of a model or a checkpoint of an earlier version up to kModelVersion. Nothing
// else in Ludus knows those versions. Throws InputError.
void migrate_model(TensorFile& file);

}  // namespace ludus
