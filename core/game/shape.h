#pragma once

namespace ludus {

// The shape of one position's tensor, stored channels last. A vector is 1 × 1 × n, and a sequence
// is steps × 1 × n.
struct Shape {
  int rows = 1;
  int columns = 1;
  int channels = 0;

  constexpr int cells() const { return rows * columns; }
  constexpr int size() const { return cells() * channels; }
  constexpr bool operator==(const Shape&) const = default;
};

}  // namespace ludus
