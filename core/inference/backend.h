#pragma once

#include <memory>

#include "core/inference/device.h"
#include "core/inference/fusion.h"
#include "core/inference/heads.h"
#include "core/inference/precision.h"
#include "core/model/tensor.h"

namespace ludus {

// A fixed number of rows, in memory that suits the back end which made it. Positions are encoded
// straight into them. Threads may use different rows at once, but not while it runs.
class InferenceBatch {
 public:
  virtual ~InferenceBatch() = default;

  // Computes the outputs of the first `rows`, on the calling thread or waiting for the device.
  virtual void run(int rows) = 0;

  int capacity() const { return capacity_; }
  const RowSizes& sizes() const { return sizes_; }
  std::span<float> inputs(int first, int rows) const {
    return {inputs_.get() + first * sizes_.input, rows * sizes_.input};
  }
  std::span<float> outputs(int rows) const { return {outputs_.get(), rows * sizes_.output()}; }
  Heads heads(int row) const { return sizes_.heads(outputs(capacity_), row); }

  // Runs any number of positions, for a caller that has nothing to do meanwhile.
  HeadRows evaluate(std::span<const float> positions);

 protected:
  using Memory = std::shared_ptr<float>;
  // Its pages are not touched, so rows that are never filled cost nothing.
  static Memory allocate(std::size_t numbers) {
    return {new float[numbers], [](const float* first) { delete[] first; }};
  }

  InferenceBatch(RowSizes sizes, int capacity, Memory (*allocator)(std::size_t) = allocate)
      : sizes_(sizes),
        capacity_(capacity),
        inputs_(allocator(capacity * sizes.input)),
        outputs_(allocator(capacity * sizes.output())) {}
  // The copy shares the rows.
  InferenceBatch(const InferenceBatch&) = default;

 private:
  RowSizes sizes_;
  int capacity_;
  Memory inputs_;
  Memory outputs_;
};

// Runs a network on some device. Its batches may run at once, and may outlive it. Thread-safe.
class Backend {
 public:
  virtual ~Backend() = default;
  virtual std::unique_ptr<InferenceBatch> make_batch(int capacity) const = 0;
};

// Makes back ends with a library that this layer does not know, such as LibTorch. Thread-safe.
class BackendProvider {
 public:
  virtual ~BackendProvider() = default;
  virtual bool supports(Precision precision, Device device) const = 0;
  virtual std::unique_ptr<Backend> backend(const FusedGraph& graph, const Tensors& weights,
                                           Device device, Precision precision,
                                           RowSizes sizes) const = 0;
};

// One that overflows in fp16 goes on in fp32. On the processor a batch runs on so many threads.
std::unique_ptr<Backend> make_backend(const std::shared_ptr<const Model>& model,
                                      Precision precision, Device device = {},
                                      ExtraHeads extra = {}, int threads = 1);

}  // namespace ludus
