#pragma once

#include "core/model/model.h"

namespace ludus {

// An ONNX file that takes any batch size. docs/formats.md gives its inputs and outputs.
std::string to_onnx(const Model& model);

}  // namespace ludus
