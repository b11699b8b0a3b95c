#pragma once

#include "core/train/kernels/boards.h"

// The passes over a batch that a norm, a skip and a ReLU need in training, when done together.
// Every pointer without a shape has a number for each channel, or is shaped as the boards.
namespace ludus::float_norm {

// Adds each channel's values to `sums`, and their squares to `squares`.
void add_moments(const Boards& x, double* sums, double* squares);

// Writes relu(factors × x + offsets + skip). `skip` may be null.
void apply(const Boards& x, const float* factors, const float* offsets, const float* skip,
           float* y);

// Writes the gradient that passes back through the ReLU, whose output was `y`. Adds it to `sums`,
// and its product with x to `products`.
void pass_back(const Boards& x, const float* y, const float* gradient, float* passed, double* sums,
               double* products);

// Writes factors × passed + slopes × x + offsets. `to` may be `passed`.
void input_gradient(const Boards& x, const float* passed, const float* factors, const float* slopes,
                    const float* offsets, float* to);

}  // namespace ludus::float_norm
