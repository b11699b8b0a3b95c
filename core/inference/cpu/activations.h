#pragma once

#include <cstddef>
#include <cstdint>

#include "core/game/shape.h"
#include "core/inference/precision.h"

namespace ludus {

constexpr int kLargestByte = 255;

// How the tensors of a layer are stored. In int8 they are never negative: a byte's value is the
// byte times `unit`.
struct Storage {
  Shape shape;
  Precision precision = Precision::kFp32;
  float unit = 1;

  std::size_t bytes() const {
    return shape.size() * (sizeof(float) >> static_cast<int>(precision));
  }
};

// A batch of tensors in memory that someone else owns.
struct Activations : Storage {
  void* data;
  int batch;

  float* floats() const { return static_cast<float*>(data); }
  // One position's tensor, as a batch of one.
  Activations at(int index) const { return {*this, static_cast<char*>(data) + index * bytes(), 1}; }
};

}  // namespace ludus
