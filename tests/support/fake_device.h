#pragma once

#include <functional>

#include "core/inference/backend.h"

namespace ludus::test {

// Stands for a GPU. A function computes each batch of each of its back ends.
class FakeDevice final : public BackendProvider {
 public:
  using Run = std::function<void(const InferenceBatch&, int rows)>;
  using Factory = std::function<Run(const Tensors& weights, Precision)>;

  explicit FakeDevice(Factory factory) : factory_(std::move(factory)) {}
  Device device() const { return {0, this}; }

  bool supports(Precision precision, Device /*device*/) const override {
    return precision != Precision::kBf16;
  }
  std::unique_ptr<Backend> backend(const FusedGraph& /*graph*/, const Tensors& weights,
                                   Device /*device*/, Precision precision,
                                   RowSizes sizes) const override {
    return std::make_unique<Fake>(factory_(weights, precision), sizes);
  }

 private:
  struct Batch final : InferenceBatch {
    Batch(Run given, RowSizes row, int capacity)
        : InferenceBatch(row, capacity), compute(std::move(given)) {}
    void run(int rows) override { compute(*this, rows); }
    Run compute;
  };
  struct Fake final : Backend {
    Fake(Run given, RowSizes row) : compute(std::move(given)), sizes(row) {}
    std::unique_ptr<InferenceBatch> make_batch(int capacity) const override {
      return std::make_unique<Batch>(compute, sizes, capacity);
    }
    Run compute;
    RowSizes sizes;
  };

  Factory factory_;
};

}  // namespace ludus::test
