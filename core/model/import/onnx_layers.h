#pragma once

#include "core/model/import/onnx_file.h"
#include "core/model/model.h"

namespace ludus::onnx_import {

// Adds layers and their weights to a model, for the values of a file that are asked for. All calls
// throw InputError.
class Layers {
 public:
  // `inputs` are the file's names for the inputs of the model's encoding. The first two arguments
  // must outlive it.
  Layers(const File& file, Model& model, const std::vector<std::string>& inputs);
  ~Layers();

  // The layer that gives this value, whose numbers must be in the graph's order.
  LayerId flat(const std::string& name);

 private:
  class Translator;
  std::unique_ptr<Translator> translator_;
};

}  // namespace ludus::onnx_import
