// Without VNNI, AVX2 multiplies 16-bit numbers as fast as bytes. That leaves room for Winograd's
// transform of the input bytes to be exact, and it needs about a third of the multiplications.
#include "core/inference/cpu/convolution.h"

#ifdef __x86_64__
#include <immintrin.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "core/inference/x86/winograd.h"

#define LUDUS_AVX2 [[gnu::target("avx2,fma")]]

namespace ludus {
namespace {

constexpr int kBlock = 16;  // Channels that go together.
constexpr int kLanes = 8;   // Sums in a register.
constexpr int kHalves = kBlock / kLanes;
constexpr int kGroup = 25;  // Tiles that are transformed together, and stay in the cache.
constexpr int kStrip = 5;   // Tiles that are multiplied together.

using Shorts = std::int16_t __attribute__((vector_size(32)));
using Sums = std::int32_t __attribute__((vector_size(32)));

// Outside AVX2 code, a vector type is not aligned to its size.
template <typename Vector>
struct alignas(32) Aligned {
  Vector lanes;
};

using winograd::TileCorner;

template <typename Down, typename Across>
class WinogradConvolution final : public Convolution {
 public:
  explicit WinogradConvolution(const Spec& spec)
      : from_(spec.from.shape), to_(spec.to.shape), skip_scale_(spec.skip_scale) {
    for (int out = 0; out < to_.channels; ++out) {
      pack_filter(spec, out);
      bias_.push_back(spec.folded.bias[out] / spec.to.unit);
    }
  }

  void run(const void* from, void* to, int batch) override {
    for (int board = 0; board < batch; ++board) {
      for (int row = 0; row < from_.rows; row += Down::kOutputs) {
        for (int column = 0; column < from_.columns; column += Across::kOutputs) {
          spread(static_cast<const std::uint8_t*>(from), {board, row, column});
          if (std::ssize(tiles_) == kGroup) finish_group(static_cast<std::uint8_t*>(to));
        }
      }
    }
    finish_group(static_cast<std::uint8_t*>(to));
  }

 private:
  static constexpr int kPoints = Down::kPoints * Across::kPoints;
  template <typename T>
  using Square = winograd::Square<T, Down, Across>;

  // Each point has its own scale: the finest at which no sum can overflow.
  void pack_filter(const Spec& spec, int out) {
    std::vector<Square<double>> kernels(from_.channels);
    for (int in = 0; in < from_.channels; ++in)
      kernels[in] = winograd::transform_kernel<Down, Across>(
          &spec.folded.weights[(out * from_.channels + in) * 9]);
    for (int point = 0; point < kPoints; ++point) {
      const auto exact = [&](int in) {
        return kernels[in][point / Down::kPoints][point % Down::kPoints];
      };
      double peak = 1e-12;
      double total = 0;
      for (int in = 0; in < from_.channels; ++in) {
        peak = std::max(peak, std::abs(exact(in)));
        total += std::abs(exact(in));
      }
      const int room = INT32_MAX / (kLargestByte * winograd::kLargestGain) - from_.channels;
      const double step = std::max(peak / INT16_MAX, total / room);
      const int slot = out / kBlock * kPoints + point;
      scales_[slot * kBlock + out % kBlock] = step * spec.from.unit / spec.to.unit;
      for (int in = 0; in < from_.channels; ++in) {
        weights_[(slot * pairs_ + in / 2) * kHalves + out % kBlock / kLanes]
            .lanes[out % kLanes * 2 + in % 2] = std::lround(exact(in) / step);
      }
    }
  }

  // Bytes past the last channel are read too, and meet weights of zero.
  LUDUS_AVX2 void spread(const std::uint8_t* from, const TileCorner& tile) {
    const Shape shape = from_;
    const std::ptrdiff_t stride = point_stride_;
    const std::uint8_t* board = from + tile.board * shape.size();
    Aligned<Shorts>* points = &inputs_[tiles_.size() * in_blocks_];
    for (int channel = 0; channel < shape.channels; channel += kBlock, ++points) {
      Square<Shorts> square;
#pragma GCC unroll 6
      for (int y = 0; y < Down::kPoints; ++y) {
        std::array<Shorts, Across::kPoints> line;
        const unsigned row = tile.row + y - 1;
#pragma GCC unroll 6
        for (int x = 0; x < Across::kPoints; ++x) {
          const unsigned column = tile.column + x - 1;
          const bool on_board =
              std::cmp_less(row, shape.rows) && std::cmp_less(column, shape.columns);
          line[x] = on_board
                        ? widen(board + (row * shape.columns + column) * shape.channels + channel)
                        : Shorts{};
        }
        Across::spread(line);
#pragma GCC unroll 6
        for (int x = 0; x < Across::kPoints; ++x) square[x][y] = line[x];
      }
#pragma GCC unroll 6
      for (int x = 0; x < Across::kPoints; ++x) {
        Down::spread(square[x]);
#pragma GCC unroll 6
        for (int y = 0; y < Down::kPoints; ++y)
          points[(x * Down::kPoints + y) * stride].lanes = square[x][y];
      }
    }
    tiles_.push_back(tile);
  }

  LUDUS_AVX2 [[gnu::always_inline]] static Shorts widen(const std::uint8_t* bytes) {
    return reinterpret_cast<Shorts>(
        _mm256_cvtepu8_epi16(_mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes))));
  }

  LUDUS_AVX2 void finish_group(std::uint8_t* to) {
    const int count = static_cast<int>(tiles_.size());
    for (int block = 0; block < to_.channels / kBlock; ++block) {
      for (int point = 0; point < kPoints; ++point) {
        for (int first = 0; first < count; first += kStrip) multiply(block, point, first);
      }
      for (int tile = 0; tile < count; ++tile) {
        for (int half = 0; half < kHalves; ++half) gather(block, half, tile, to);
      }
    }
    tiles_.clear();
  }

  LUDUS_AVX2 [[gnu::always_inline]] void multiply(int block, int point, int first) {
    const Aligned<Shorts>* weights = &weights_[(block * kPoints + point) * pairs_ * kHalves];
    const auto* inputs =
        reinterpret_cast<const std::byte*>(&inputs_[point * point_stride_ + first * in_blocks_]);
    const std::ptrdiff_t stride = in_blocks_ * sizeof(Shorts);
    std::array<std::array<Sums, kHalves>, kStrip> sums{};
    for (int left = pairs_; left > 0; --left, weights += kHalves, inputs += sizeof(std::int32_t)) {
#pragma GCC unroll 6
      for (int tile = 0; tile < kStrip; ++tile) {
        std::int32_t pair = 0;
        std::memcpy(&pair, inputs + tile * stride, sizeof pair);
#pragma GCC unroll 2
        for (int half = 0; half < kHalves; ++half) {
          // With the intrinsics, GCC 12 copies every sum in and out.
          Sums products;
          asm("vpmaddwd %3, %2, %1; vpaddd %1, %0, %0"
              : "+x"(sums[tile][half]), "=&x"(products)
              : "x"(_mm256_set1_epi32(pair)), "x"(weights[half].lanes));
        }
      }
    }
    Aligned<Sums>* results = &sums_[(first * kPoints + point) * kHalves];
#pragma GCC unroll 12
    for (int i = 0; i < kStrip * kHalves; ++i)
      results[i / kHalves * kPoints * kHalves + i % kHalves].lanes = sums[i / kHalves][i % kHalves];
  }

  LUDUS_AVX2 [[gnu::always_inline]] void gather(int block, int half, int index,
                                                std::uint8_t* to) const {
    using Floats = float __attribute__((vector_size(32)));
    const Aligned<Sums>* sums = &sums_[index * kPoints * kHalves + half];
    const float* scales = &scales_[block * kPoints * kBlock + half * kLanes];
    Square<Floats> square;
#pragma GCC unroll 6
    for (int x = 0; x < Across::kPoints; ++x) {
#pragma GCC unroll 6
      for (int y = 0; y < Down::kPoints; ++y, sums += kHalves, scales += kBlock)
        square[x][y] = __builtin_convertvector(sums->lanes, Floats) * _mm256_loadu_ps(scales);
      Down::gather(square[x]);
    }
    const TileCorner tile = tiles_[index];
    const Shape shape = to_;
    const float skip_scale = skip_scale_;
    const int channel = block * kBlock + half * kLanes;
    const __m256 bias = _mm256_loadu_ps(&bias_[channel]);
    to += tile.board * shape.size() + (tile.row * shape.columns + tile.column) * shape.channels +
          channel;
#pragma GCC unroll 4
    for (int y = 0; y < Down::kOutputs; ++y) {
      if (tile.row + y == shape.rows) break;
      std::array<Floats, Across::kPoints> line;
#pragma GCC unroll 6
      for (int x = 0; x < Across::kPoints; ++x) line[x] = square[x][y];
      Across::gather(line);
#pragma GCC unroll 4
      for (int x = 0; x < Across::kOutputs; ++x) {
        if (tile.column + x == shape.columns) break;
        store(line[x] + bias, skip_scale, to + (y * shape.columns + x) * shape.channels);
      }
    }
  }

  // Saturating to a byte is the ReLU.
  LUDUS_AVX2 [[gnu::always_inline]] static void store(__m256 result, float skip_scale,
                                                      std::uint8_t* bytes) {
    if (skip_scale != 0)
      result += _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_loadu_si64(bytes))) * skip_scale;
    const __m256i whole = _mm256_cvtps_epi32(result);
    const __m128i shorts =
        _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
    _mm_storeu_si64(bytes, _mm_packus_epi16(shorts, shorts));
  }

  Shape from_;
  Shape to_;
  float skip_scale_;
  int pairs_ = chunks(from_.channels, 2);
  int in_blocks_ = chunks(from_.channels, kBlock);
  // An odd number of cache lines, so that the points do not share a set of the cache.
  int point_stride_ = 2 * (chunks(kGroup * in_blocks_, 2) | 1);
  std::vector<Aligned<Shorts>> weights_ =
      decltype(weights_)(to_.channels / kLanes * kPoints * pairs_);
  std::vector<float> scales_ = decltype(scales_)(to_.channels * kPoints);
  std::vector<float> bias_;
  std::vector<TileCorner> tiles_;
  std::vector<Aligned<Shorts>> inputs_ = decltype(inputs_)(kPoints * point_stride_);
  std::vector<Aligned<Sums>> sums_ = decltype(sums_)(kGroup * kPoints * kHalves);
};

}  // namespace

std::unique_ptr<Convolution> make_winograd_convolution(const Convolution::Spec& spec) {
  if (!has_native_int8() || spec.kernel != 3 || spec.to.precision != Precision::kInt8 ||
      spec.to.shape.channels % kBlock != 0)
    return nullptr;
  return winograd::with_best_lines(
      spec.to.shape, [&](auto down, auto across) -> std::unique_ptr<Convolution> {
        return std::make_unique<WinogradConvolution<decltype(down), decltype(across)>>(spec);
      });
}

}  // namespace ludus
#else
std::unique_ptr<ludus::Convolution> ludus::make_winograd_convolution(const Convolution::Spec&) {
  return nullptr;
}
#endif
