// A network's outputs by name.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace ludus {

struct Model;

// The heads that are run only on request, if the model has them.
struct ExtraHeads {
  bool score = false;
  bool ownership = false;
};

// What a value head says, for the side to move.
struct Value {
  float mean;                 // The probability of a win minus that of a loss.
  std::optional<float> draw;  // The probability of a draw, if the head predicts that.
};

// One position's outputs, as HeadKind describes them. A head that was not run is empty.
struct Heads {
  std::span<const float> policy;
  std::span<const float> value;
  std::span<const float> score;
  std::span<const float> ownership;

  Value read_value() const;
};

// How many numbers a position has in a batch. Its outputs are in this order.
struct RowSizes {
  static RowSizes of(const Model& model, ExtraHeads extra);

  std::size_t input = 0;
  std::size_t policy = 0;
  std::size_t value = 0;
  std::size_t score = 0;
  std::size_t ownership = 0;

  std::size_t output() const { return policy + value + score + ownership; }
  Heads heads(std::span<const float> outputs, std::size_t row) const {
    const std::span own = outputs.subspan(row * output(), output());
    return {own.first(policy), own.subspan(policy, value), own.subspan(policy + value, score),
            own.last(ownership)};
  }
};

// The outputs of any number of positions.
struct HeadRows {
  RowSizes sizes;
  std::vector<float> numbers{};

  Heads operator[](std::size_t row) const { return sizes.heads(numbers, row); }
};

}  // namespace ludus
