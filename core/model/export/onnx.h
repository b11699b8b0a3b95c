#pragma once

#include "core/inference/calibration.h"

namespace ludus {

// An ONNX file that takes any batch size. docs/formats.md gives its inputs and outputs.
std::string to_onnx(const Model& model);

// The positions as inputs for that file, and what Ludus makes of them in fp32, under the same
// names.
TensorFile onnx_examples(const SharedModel& model, const Positions& positions);

}  // namespace ludus
