#pragma once

#include <memory>
#include <optional>
#include <span>

#include "core/inference/device.h"
#include "core/inference/fusion.h"
#include "core/inference/precision.h"
#include "core/model/tensor.h"

namespace ludus {

struct Model;

// The heads that are run only on request, in the order of their outputs.
struct ExtraHeads {
  bool score = false;
  bool ownership = false;

  auto operator<=>(const ExtraHeads&) const = default;
};

// Runs a model on some device. Use it from one thread at a time.
class Backend {
 public:
  virtual ~Backend() = default;
  // Takes one or more encoded positions, and gives each one's policy logits, then its value head,
  // and then its extra heads. The result lasts until the next call.
  virtual std::span<const float> run(std::span<const float> inputs) = 0;
};

// Makes back ends with a library that this layer does not know, such as LibTorch. Thread-safe.
class BackendProvider {
 public:
  virtual ~BackendProvider() = default;
  virtual bool supports(Precision precision, Device device) const = 0;
  virtual std::unique_ptr<Backend> backend(const FusedGraph& graph, const Tensors& weights,
                                           Device device, Precision precision,
                                           ExtraHeads extra) const = 0;
};

// On a GPU, all of the process's back ends for one model fill their batches together. One that
// overflows in fp16 goes on in fp32.
std::unique_ptr<Backend> make_backend(const std::shared_ptr<const Model>& model,
                                      Precision precision, Device device = {},
                                      ExtraHeads extra = {});

// What a value head says, for the side to move.
struct Value {
  float mean;                 // The probability of a win minus that of a loss.
  std::optional<float> draw;  // The probability of a draw, if the head predicts that.
};

Value read_value_head(std::span<const float> head);

}  // namespace ludus
