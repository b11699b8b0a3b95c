#pragma once

#include "core/inference/calibration.h"

namespace ludus {

// The positions as inputs for the model's ONNX export, and the outputs that Ludus computes for them
// in fp32, under the export's names.
TensorFile onnx_examples(const SharedModel& model, const Positions& positions);

}  // namespace ludus
