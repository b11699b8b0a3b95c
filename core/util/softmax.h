#pragma once

#include <span>

namespace ludus {

// Turns logits into probabilities. The span must not be empty.
void softmax(std::span<float> values);
// The index of the first of the largest values. The span must not be empty.
std::size_t argmax(std::span<const float> values);

}  // namespace ludus
