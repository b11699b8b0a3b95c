#pragma once

#include <cstddef>
#include <cstdint>

#include "core/game/shape.h"
#include "core/inference/precision.h"

namespace ludus {

constexpr int kLargestByte = 255;

// How the tensors of a layer are stored. In int8 a byte's value is (byte - `zero`) times `unit`.
struct Storage {
  Shape shape;
  Precision precision = Precision::kFp32;
  float unit = 1;
  int zero = 0;  // Above 0 only after an activation that can be slightly negative.

  std::size_t bytes() const {
    const std::size_t of_float = precision == Precision::kBf16 ? 2 : 4;
    return shape.size() * (precision == Precision::kInt8 ? 1 : of_float);
  }
};

// A batch of tensors in memory that someone else owns.
struct Activations : Storage {
  void* data;
  int batch;

  float* floats() const { return static_cast<float*>(data); }
  // One position's tensor, as a batch of one.
  Activations at(int index) const { return {*this, static_cast<char*>(data) + index * bytes(), 1}; }
  // The same memory as a batch of single rows of the boards.
  Activations by_rows() const {
    return {{{1, shape.columns, shape.channels}, precision, unit, zero}, data, batch * shape.rows};
  }
};

}  // namespace ludus
