#pragma once

#include <memory>
#include <vector>

#include "core/game/sparse_encoding.h"
#include "core/inference/nnue/kernels.h"

namespace ludus {
struct Model;
}

namespace ludus::nnue {

// Rows of 16-bit numbers, each of which starts a cache line.
class Matrix {
 public:
  Matrix(int rows, int width) : width_(width), lines_(rows * width / kLine) {}

  std::int16_t* operator[](int row) { return lines_[row * (width_ / kLine)].numbers.data(); }
  const std::int16_t* operator[](int row) const {
    return lines_[row * (width_ / kLine)].numbers.data();
  }

 private:
  static constexpr int kLine = 32;
  struct alignas(64) Line {
    std::array<std::int16_t, kLine> numbers;
  };

  int width_;
  std::vector<Line> lines_;
};

// An NNUE's weights as integers. Thread-safe.
struct Network {
  // Null for a model that is untrained, and so knows nothing beyond any baseline.
  static std::shared_ptr<const Network> of(const Model& model);

  int width;
  Matrix features;
  Matrix bias;
  Matrix outputs;     // A row for each bucket: the mover's half, then the opponent's.
  float output_unit;  // What 1 stands for in the sum that a row of `outputs` gives.
  std::vector<float> output_biases;
  std::vector<float> trust;  // As kTrustLayer has it. Empty if there is no baseline.
};

// Evaluates the positions of one search. It keeps the hidden layer of the last position that it
// evaluated at each ply, and updates the nearer of two of those by the features that differ. So a
// move that is never evaluated costs nothing. Use it from one thread.
class Accumulators {
 public:
  Accumulators(std::shared_ptr<const Network> network, int deepest_ply,
               Kernels kernels = usable_kernels().front());

  bool has_baseline() const { return !network_->trust.empty(); }

  // The value head's output for the side to move.
  float evaluate(const SparseFeatures& position, int ply, float baseline);

 private:
  void update(const SparseFeatures& position, int from_ply, int ply);

  std::shared_ptr<const Network> network_;
  Kernels kernels_;
  std::vector<SparseFeatures> positions_;  // For each ply.
  Matrix sums_;                            // For each ply and side.
};

}  // namespace ludus::nnue
