// An int8 convolution that keeps the sums of a tile in registers. oneDNN works along the rows of
// one board, which are too short to keep the multipliers busy. docs/performance.md compares the
// two.
#include "core/inference/cpu/convolution.h"

#ifdef __x86_64__
#include <immintrin.h>

#include <cmath>
#include <cstring>
#include <map>

#include "core/inference/cpu/quantization.h"
#include "core/inference/x86/tiling.h"

#define LUDUS_VNNI [[gnu::target("avx512f,avx512bw,avx512vl,avx512vnni")]]

namespace ludus {
namespace {

constexpr int kLanes = 16;  // Output channels in a register.
constexpr int kGroup = 4;   // Input channels that one instruction takes.

constexpr int kRegistersForSums = 24;

struct alignas(64) WeightVector {
  std::array<std::array<std::int8_t, kGroup>, kLanes> lanes;
};

using Sums = std::int32_t __attribute__((vector_size(64)));

// Turns the sums of up to 16 channels into outputs.
struct Finisher {
  __m512 scales;
  __m512 bias;
  float floor;
  float skip_scale;
  __mmask16 used;
  float* floats;  // Null if the output is bytes.
  std::uint8_t* bytes;

  LUDUS_VNNI [[gnu::always_inline]] void store(Sums sums, std::size_t place) const {
    __m512 result = __builtin_convertvector(sums, __m512) * scales + bias;
    if (skip_scale != 0 && floats) {
      result += _mm512_maskz_loadu_ps(used, floats + place);
    } else if (skip_scale != 0) {
      const __m512i skip =
          _mm512_maskz_cvtepu8_epi32(used, _mm_maskz_loadu_epi8(used, bytes + place));
      result += _mm512_maskz_cvtepi32_ps(used, skip) * skip_scale;
    }
    result = _mm512_maskz_max_ps(used, result, _mm512_set1_ps(floor));
    if (floats) {
      _mm512_mask_storeu_ps(floats + place, used, result);
    } else {
      _mm_mask_storeu_epi8(
          bytes + place, used,
          _mm512_maskz_cvtusepi32_epi8(used, _mm512_maskz_cvtps_epi32(used, result)));
    }
  }
};

// A block of output channels fills this many registers for each cell.
template <int Width>
class VnniConvolution final : public Convolution {
 public:
  explicit VnniConvolution(const Spec& spec)
      : from_(spec.from.shape),
        to_(spec.to),
        kernel_(spec.kernel),
        floor_(spec.relu ? 0 : -INFINITY),
        skip_scale_(spec.skip_scale),
        quantized_(quantize(spec)) {
    pack_weights();
    quantized_.scales.resize(blocks_ * kBlock);
    quantized_.bias.resize(blocks_ * kBlock);
  }

  void run(const void* from, void* to, int batch) override {
    std::vector<Tile>& tiles = tiles_[batch];
    if (tiles.empty()) tiles = make_tiles(from_, kernel_, batch, kCells);
    for (const Tile& tile : tiles) {
      for (int block = 0; block < blocks_; ++block)
        convolve(tile, block, static_cast<const std::uint8_t*>(from), to);
    }
  }

 private:
  static constexpr int kBlock = Width * kLanes;
  static constexpr int kCells = std::min(Tile::kMostCells, kRegistersForSums / Width);
  using TileSums = std::array<std::array<Sums, Width>, kCells>;

  std::size_t first_weights(int block, int tap) const {
    return static_cast<std::size_t>(block * kernel_ * kernel_ + tap) * groups_ * Width;
  }

  // Spare channels get weights of zero, so whatever is read for them does not count.
  void pack_weights() {
    weights_.resize(first_weights(blocks_, 0));
    auto weight = quantized_.weights.begin();
    for (int out = 0; out < to_.shape.channels; ++out) {
      for (int in = 0; in < from_.channels; ++in) {
        for (int tap = 0; tap < kernel_ * kernel_; ++tap) {
          weights_[first_weights(out / kBlock, tap) + in / kGroup * Width + out % kBlock / kLanes]
              .lanes[out % kLanes][in % kGroup] = *weight++;
        }
      }
    }
  }

  LUDUS_VNNI void convolve(const Tile& tile, int block, const std::uint8_t* from, void* to) const {
    std::array<const std::uint8_t*, kCells> cells;
    TileSums sums;
#pragma GCC unroll 8
    for (int i = 0; i < kCells; ++i) {
      cells[i] = from + tile.cells[i] * from_.channels;
#pragma GCC unroll 4
      for (int part = 0; part < Width; ++part) sums[i][part] = Sums{};
    }
    // Where no channel is spare, a row of the kernel is one run of bytes.
    const int joined = from_.channels % kGroup == 0 ? tile.columns.end - tile.columns.first : 1;
    for (int row = tile.rows.first; row < tile.rows.end; ++row) {
      for (int column = tile.columns.first; column < tile.columns.end; column += joined) {
        const WeightVector* weights = &weights_[first_weights(block, row * kernel_ + column)];
        std::ptrdiff_t offset =
            ((row - kernel_ / 2) * from_.columns + column - kernel_ / 2) * from_.channels;
        for (int group = 0; group < joined * groups_; ++group, offset += kGroup, weights += Width)
          multiply(cells, offset, weights, sums);
      }
    }
#pragma GCC unroll 4
    for (int part = 0; part < Width; ++part) {
      const Finisher finisher = finisher_for(block * kBlock + part * kLanes, to);
      const int stride = to_.shape.channels;
#pragma GCC unroll 8
      for (int i = 0; i < kCells; ++i) {
        if (i < tile.count) finisher.store(sums[i][part], tile.cells[i] * stride);
      }
    }
  }

  LUDUS_VNNI [[gnu::always_inline]] static void multiply(
      const std::array<const std::uint8_t*, kCells>& cells, std::ptrdiff_t offset,
      const WeightVector* weights, TileSums& sums) {
#pragma GCC unroll 8
    for (int i = 0; i < kCells; ++i) {
      std::int32_t bytes = 0;
      std::memcpy(&bytes, cells[i] + offset, kGroup);
#pragma GCC unroll 4
      for (int part = 0; part < Width; ++part) {
        // With the intrinsic, GCC 12 copies every sum in and out.
        asm("vpdpbusd %2, %1, %0"
            : "+v"(sums[i][part])
            : "v"(_mm512_set1_epi32(bytes)), "v"(_mm512_load_si512(weights + part)));
      }
    }
  }

  LUDUS_VNNI [[gnu::always_inline]] Finisher finisher_for(int channel, void* to) const {
    const bool floats = to_.precision == Precision::kFp32;
    return {_mm512_loadu_ps(&quantized_.scales[channel]),
            _mm512_loadu_ps(&quantized_.bias[channel]),
            floor_,
            skip_scale_,
            static_cast<__mmask16>((1U << std::min(kLanes, to_.shape.channels - channel)) - 1),
            floats ? static_cast<float*>(to) + channel : nullptr,
            static_cast<std::uint8_t*>(to) + channel};
  }

  Shape from_;
  Storage to_;
  int kernel_;
  float floor_;
  float skip_scale_;
  int groups_ = chunks(from_.channels, kGroup);
  int blocks_ = chunks(to_.shape.channels, kBlock);
  QuantizedWeights quantized_;
  std::vector<WeightVector> weights_;
  std::map<int, std::vector<Tile>> tiles_;
};

}  // namespace

std::unique_ptr<Convolution> make_vnni_convolution(const Convolution::Spec& spec) {
  if (!has_avx512_vnni()) return nullptr;
  const int registers = chunks(spec.to.shape.channels, kLanes);
  if (registers % 4 == 0) return std::make_unique<VnniConvolution<4>>(spec);
  if (registers % 3 == 0) return std::make_unique<VnniConvolution<3>>(spec);
  if (registers % 2 == 0) return std::make_unique<VnniConvolution<2>>(spec);
  return std::make_unique<VnniConvolution<1>>(spec);
}

}  // namespace ludus
#else
std::unique_ptr<ludus::Convolution> ludus::make_vnni_convolution(const Convolution::Spec&) {
  return nullptr;
}
#endif
