#pragma once

#include <map>
#include <mutex>

#include "core/inference/backend.h"
#include "core/model/model.h"

namespace ludus::python {

// Python's Model, which never changes. Thread-safe.
class ModelHandle {
 public:
  explicit ModelHandle(Model model) : model_(std::make_shared<const Model>(std::move(model))) {}

  const SharedModel& model() const { return model_; }
  // It runs every head. Call it without the GIL.
  HeadRows run(std::span<const float> inputs, Precision precision);

 private:
  SharedModel model_;
  std::mutex mutex_;
  std::map<Precision, std::unique_ptr<InferenceBatch>> batches_;
};

}  // namespace ludus::python
