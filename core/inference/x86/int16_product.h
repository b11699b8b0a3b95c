// A matrix product in 16-bit integers that needs no calibration. Every row of inputs and every
// filter is scaled to the same Euclidean length, so by Cauchy and Schwarz no sum can overflow, and
// the typical number still has 11 bits or more.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <span>
#include <vector>

#include "core/inference/x86/int16_vectors.h"
#include "core/inference/x86/tiling.h"

namespace ludus::int16 {

constexpr float kLength = 32'700;
constexpr int kStrip = 5;   // Rows that are multiplied together.
constexpr int kGroup = 25;  // Rows that are prepared together, and stay in the cache.
constexpr int kHalves = 2;  // Vectors in a block of channels.

// Multiplies a group of rows by several matrices of the same size, one block of filters at a time.
// Thread-safe once its filters are set, because each thread has its own rows.
template <typename Isa>
class Product {
 public:
  using Floats = Isa::Floats;
  static constexpr int kLanes = Isa::kLanes;
  static constexpr int kBlock = kHalves * kLanes;

  // Outside code for these instructions, a vector type is not aligned to its size.
  struct alignas(sizeof(Floats)) Vector {
    Isa::Pairs lanes;
  };
  struct Rows {
    std::vector<Vector> inputs;
    std::vector<float> units;
    std::vector<Vector> sums;
  };

  Product(int matrices, int inputs, int filters)
      : matrices_(matrices),
        input_blocks_(chunks(inputs, kBlock)),
        weights_(first_weight(filters / kBlock, 0)),
        units_(matrices * filters) {}

  int padded_inputs() const { return input_blocks_ * kBlock; }

  void set_filter(int matrix, int filter, std::span<const float> weights) {
    double squares = 1e-40;
    for (const double weight : weights) squares += weight * weight;
    const double scale = kLength / std::sqrt(squares);
    units_[(filter / kBlock * matrices_ + matrix) * kBlock + filter % kBlock] = 1 / scale;
    Vector* first = &weights_[first_weight(filter / kBlock, matrix) + filter % kBlock / kLanes];
    for (std::size_t in = 0; in < weights.size(); ++in) {
      const auto whole = static_cast<std::uint16_t>(std::lrint(scale * weights[in]));
      const std::size_t pair = in / kBlock * kLanes + in % kLanes;
      first[pair * kHalves].lanes[filter % kLanes] |= whole << (in % kBlock < kLanes ? 0 : 16);
    }
  }

  // The calling thread's own. All layers share them, which keeps them in the cache.
  Rows& rows() const {
    static thread_local Rows own;
    own.inputs.resize(std::max<std::size_t>(own.inputs.size(), matrices_ * matrix_stride_));
    own.units.resize(std::max<std::size_t>(own.units.size(), matrices_ * kGroup));
    own.sums.resize(std::max<std::size_t>(own.sums.size(), matrices_ * kGroup * kHalves));
    return own;
  }

  // Reads `padded_inputs` numbers.
  void set_row(Rows& rows, int matrix, int row, const float* values) const {
    // Adding this leaves a number's nearest integer in the low bits of the sum.
    constexpr float kRounder = 3 << 22;
    const float scale = kLength / length_of(values);
    rows.units[row * matrices_ + matrix] = 1 / scale;
    Vector* pairs = &rows.inputs[matrix * matrix_stride_ + row * input_blocks_];
    for (int left = input_blocks_; left > 0; --left, values += kBlock, ++pairs) {
      Floats low;
      Floats high;
      load(values, low);
      load(values + kLanes, high);
      pairs->lanes = (reinterpret_cast<Pairs>(low * scale + kRounder) & 0xFFFF) |
                     reinterpret_cast<Pairs>(high * scale + kRounder) << 16;
    }
  }

  void multiply(Rows& rows, int count, int block) const {
    // The next matrix is fetched at an even pace while the strips pass over this one.
    const std::ptrdiff_t pace = chunks(kHalves * sizeof(Vector), chunks(count, kStrip));
    for (int matrix = 0; matrix < matrices_; ++matrix) {
      const Vector* weights = &weights_[first_weight(block, matrix)];
      auto ahead = reinterpret_cast<std::uintptr_t>(weights + first_weight(0, 1));
      for (int row = 0; row < count; row += kStrip) {
        multiply_strip(&rows.inputs[matrix * matrix_stride_ + row * input_blocks_], weights,
                       &rows.sums[(row * matrices_ + matrix) * kHalves], ahead, pace);
      }
    }
  }

  // Gives a function that reads one row's result for each matrix, for half of the block.
  auto results(const Rows& rows, int row, int block, int half) const {
    return [sums = &rows.sums[row * matrices_ * kHalves + half],
            row_units = &rows.units[row * matrices_],
            filter_units = &units_[block * matrices_ * kBlock + half * kLanes]](int matrix,
                                                                                Floats& result) {
      load(filter_units + matrix * kBlock, result);
      result *= __builtin_convertvector(sums[matrix * kHalves].lanes, Floats) * row_units[matrix];
    };
  }

  static void load(const float* from, Floats& to) { std::memcpy(&to, from, sizeof to); }
  static void store(const Floats& from, float* to) { std::memcpy(to, &from, sizeof from); }

 private:
  using Pairs = Isa::Pairs;

  std::size_t first_weight(std::size_t block, int matrix) const {
    return (block * matrices_ + matrix) * input_blocks_ * kBlock;
  }

  // Never zero.
  float length_of(const float* values) const {
    using Quarter = float __attribute__((vector_size(16)));
    std::array<Floats, kHalves> squares{};
    for (int left = input_blocks_; left > 0; --left) {
#pragma GCC unroll 2
      for (Floats& sum : squares) {
        Floats next;
        load(values, next);
        sum += next * next;
        values += kLanes;
      }
    }
    const Floats both = squares[0] + squares[1];
    Quarter sum{1e-30F};
#pragma GCC unroll 4
    for (int i = 0; i < kLanes; i += 4)
      sum += Quarter{both[i], both[i + 1], both[i + 2], both[i + 3]};
    return _mm_cvtss_f32(_mm_sqrt_ss(_mm_set_ss((sum[0] + sum[2]) + (sum[1] + sum[3]))));
  }

  void multiply_strip(const Vector* rows, const Vector* weights, Vector* results,
                      std::uintptr_t& ahead, std::ptrdiff_t pace) const {
    const auto* inputs = reinterpret_cast<const std::byte*>(rows);
    const std::ptrdiff_t stride = input_blocks_ * sizeof(Vector);
    std::array<std::array<Pairs, kHalves>, kStrip> sums{};
    for (const Vector* end = weights + input_blocks_ * kBlock; weights != end;
         weights += kHalves, inputs += sizeof(std::int32_t), ahead += pace) {
      __builtin_prefetch(reinterpret_cast<const void*>(ahead), 0, 2);  // NOLINT(*-int-to-ptr)
#pragma GCC unroll 5
      for (int row = 0; row < kStrip; ++row) {
        std::int32_t pair = 0;
        std::memcpy(&pair, inputs + row * stride, sizeof pair);
        Isa::multiply_add(sums[row][0], pair, weights[0].lanes);
        Isa::multiply_add(sums[row][1], pair, weights[1].lanes);
      }
    }
    const std::ptrdiff_t row_stride = matrices_ * kHalves;
#pragma GCC unroll 10
    for (int i = 0; i < kStrip * kHalves; ++i)
      results[i / kHalves * row_stride + i % kHalves].lanes = sums[i / kHalves][i % kHalves];
  }

  int matrices_;
  int input_blocks_;
  // An odd number of cache lines, so that the matrices' rows do not share a set of the cache.
  int matrix_stride_ =
      (chunks(kGroup * input_blocks_ * sizeof(Vector), 64) | 1) * 64 / sizeof(Vector);
  // By block of filters, matrix, pair of inputs and half. Input i of a block pairs with i + kLanes.
  std::vector<Vector> weights_;
  std::vector<float> units_;
};

}  // namespace ludus::int16
