#include "core/train/kernels/float_convolution.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "core/inference/x86/winograd.h"

#ifdef __x86_64__
#define LUDUS_AVX2 [[gnu::target("avx2,fma")]]
#else
#define LUDUS_AVX2
#endif

namespace ludus::float_convolution {
namespace {

constexpr int kLanes = 8;   // Floats in a register.
constexpr int kBlock = 16;  // Filters that go together.
constexpr int kGroup = 24;  // Tiles that are transformed together, and stay in the cache.
constexpr int kTaps = 9;

using Floats = float __attribute__((vector_size(32)));
using winograd::TileCorner;

// Eight floats at any address.
struct [[gnu::packed, gnu::may_alias]] Unaligned {
  Floats lanes;
};

// NOLINTNEXTLINE(readability-non-const-parameter): it is written through the result.
Unaligned& at(float* place) { return *reinterpret_cast<Unaligned*>(place); }
const Unaligned& at(const float* place) { return *reinterpret_cast<const Unaligned*>(place); }

// A matrix for each point. They lie an odd number of cache lines apart, so as not to share a set.
class PointMatrices {
 public:
  PointMatrices(int points, int floats)
      : lines_each_(chunks(floats, kBlock) | 1), lines_(points * lines_each_) {}

  float* operator[](int point) { return lines_[point * lines_each_].values.data(); }
  std::ptrdiff_t stride() const { return lines_each_ * kBlock; }

 private:
  struct alignas(64) CacheLine {
    std::array<float, kBlock> values;
  };

  std::ptrdiff_t lines_each_;
  std::vector<CacheLine> lines_;
};

template <typename Number>
struct Matrix {
  Number* values;
  std::ptrdiff_t row_stride;
  std::ptrdiff_t column_stride = 1;
};

// Sets `Rows` rows and a block of columns to left × right, or adds that to them.
template <int Rows, bool Adds>
LUDUS_AVX2 [[gnu::always_inline]] inline void multiply(Matrix<const float> left,
                                                       Matrix<const float> right, int depth,
                                                       Matrix<float> result) {
  std::array<Floats, 2 * Rows> sums{};
  for (; depth > 0; --depth, left.values += left.column_stride, right.values += right.row_stride) {
    const Floats low = at(right.values).lanes;
    const Floats high = at(right.values + kLanes).lanes;
#pragma GCC unroll 6
    for (int row = 0; row < Rows; ++row) {
      sums[2 * row] += left.values[row * left.row_stride] * low;
      sums[2 * row + 1] += left.values[row * left.row_stride] * high;
    }
  }
#pragma GCC unroll 12
  for (int i = 0; i < 2 * Rows; ++i) {
    Unaligned& place = at(result.values + i / 2 * result.row_stride + i % 2 * kLanes);
    place.lanes = Adds ? place.lanes + sums[i] : sums[i];
  }
}

template <typename Down, typename Across>
class Method {
 public:
  Method(const Boards& from, int filters) : from_(from), filters_(filters) {}

  void convolve(const float* kernels, float* to) {
    transform_kernels(kernels);
    for_each_group([&](std::span<const TileCorner> tiles) {
      transform<Role::kInput>(from_, tiles, inputs_);
      multiply_by_kernels(static_cast<int>(tiles.size()));
      gather(tiles, to);
    });
  }

  void kernel_gradient(const Boards& gradient, float* kernels) {
    for_each_group([&](std::span<const TileCorner> tiles) {
      transform<Role::kInput>(from_, tiles, inputs_);
      transform<Role::kGradient>(gradient, tiles, outputs_);
      add_to_kernels(static_cast<int>(tiles.size()));
    });
    restore_kernels(kernels);
  }

 private:
  enum class Role { kInput, kGradient };

  static constexpr int kPoints = Down::kPoints * Across::kPoints;
  using Row = std::array<Floats, Across::kPoints>;
  using Square = std::array<std::array<Floats, Down::kPoints>, Across::kPoints>;
  using Shares = std::array<std::array<float, kTaps>, kPoints>;

  // How much of each of a kernel's weights goes into each point.
  static Shares tap_shares() {
    Shares shares{};
    for (int tap = 0; tap < kTaps; ++tap) {
      const auto down = Down::weights(tap / 3 == 0, tap / 3 == 1, tap / 3 == 2);
      const auto across = Across::weights(tap % 3 == 0, tap % 3 == 1, tap % 3 == 2);
      for (int point = 0; point < kPoints; ++point)
        shares[point][tap] = across[point / Down::kPoints] * down[point % Down::kPoints];
    }
    return shares;
  }

  // At a point, kernels lie by block of filters, then channel, then filter.
  int place_of(int filter, int channel) const {
    return (filter / kBlock * channels_ + channel) * kBlock + filter % kBlock;
  }

  LUDUS_AVX2 void transform_kernels(const float* kernels) {
    const Shares shares = tap_shares();
    for (int filter = 0; filter < filters_; filter += kLanes) {
      for (int channel = 0; channel < channels_; ++channel) {
        std::array<Floats, kTaps> taps;
        for (int lane = 0; lane < kLanes; ++lane) {
          for (int tap = 0; tap < kTaps; ++tap)
            taps[tap][lane] = kernels[((filter + lane) * channels_ + channel) * kTaps + tap];
        }
        for (int point = 0; point < kPoints; ++point) {
          Floats sum{};
#pragma GCC unroll 9
          for (int tap = 0; tap < kTaps; ++tap) sum += shares[point][tap] * taps[tap];
          at(kernels_[point] + place_of(filter, channel)).lanes = sum;
        }
      }
    }
  }

  // The transpose of that.
  LUDUS_AVX2 void restore_kernels(float* kernels) {
    const Shares shares = tap_shares();
    for (int filter = 0; filter < filters_; filter += kLanes) {
      for (int channel = 0; channel < channels_; ++channel) {
        std::array<Floats, kTaps> taps{};
        for (int point = 0; point < kPoints; ++point) {
          const Floats sum = at(kernels_[point] + place_of(filter, channel)).lanes;
#pragma GCC unroll 9
          for (int tap = 0; tap < kTaps; ++tap) taps[tap] += shares[point][tap] * sum;
        }
        for (int lane = 0; lane < kLanes; ++lane) {
          for (int tap = 0; tap < kTaps; ++tap)
            kernels[((filter + lane) * channels_ + channel) * kTaps + tap] = taps[tap][lane];
        }
      }
    }
  }

  void for_each_group(auto use) const {
    std::vector<TileCorner> tiles;
    for (int board = 0; board < from_.count; ++board) {
      for (int row = 0; row < from_.shape.rows; row += Down::kOutputs) {
        for (int column = 0; column < from_.shape.columns; column += Across::kOutputs)
          tiles.push_back({board, row, column});
      }
    }
    for (std::size_t first = 0; first < tiles.size(); first += kGroup)
      use(std::span(tiles).subspan(first, std::min<std::size_t>(kGroup, tiles.size() - first)));
  }

  // Fills a row of each point's matrix for each tile.
  template <Role kRole>
  LUDUS_AVX2 void transform(const Boards& boards, std::span<const TileCorner> tiles,
                            PointMatrices& points) const {
    const int channels = boards.shape.channels;
    float* row = points[0];
    for (const TileCorner& tile : tiles) {
      const auto cells = cells_of<kRole>(boards, tile);
      for (int channel = 0; channel < channels; channel += kLanes, row += kLanes)
        transform_tile<kRole>(cells, channel, row, points.stride());
    }
  }

  // An input's tile has a margin of one cell.
  template <Role kRole>
  std::array<const float*, kPoints> cells_of(const Boards& boards, const TileCorner& tile) const {
    const Shape shape = boards.shape;
    const float* board = boards.part(tile.board, tile.board + 1).values;
    const int margin = kRole == Role::kInput ? 1 : 0;
    std::array<const float*, kPoints> cells{};
#pragma GCC unroll 36
    for (int i = 0; i < kPoints; ++i) {
      const unsigned row = tile.row + i / Across::kPoints - margin;
      const unsigned column = tile.column + i % Across::kPoints - margin;
      const bool on_board = std::cmp_less(row, shape.rows) && std::cmp_less(column, shape.columns);
      cells[i] = on_board ? board + (row * shape.columns + column) * shape.channels : zeros_.data();
    }
    return cells;
  }

  template <Role kRole>
  LUDUS_AVX2 [[gnu::always_inline]] static void transform_tile(
      const std::array<const float*, kPoints>& cells, int channel, float* to,
      std::ptrdiff_t stride) {
    constexpr bool kSpreads = kRole == Role::kInput;
    constexpr int kRows = kSpreads ? Down::kPoints : Down::kOutputs;
    constexpr int kColumns = kSpreads ? Across::kPoints : Across::kOutputs;
    Square square;
#pragma GCC unroll 6
    for (int y = 0; y < kRows; ++y) {
      Row line;
#pragma GCC unroll 6
      for (int x = 0; x < kColumns; ++x)
        line[x] = at(cells[y * Across::kPoints + x] + channel).lanes;
      kSpreads ? Across::spread(line) : Across::scatter(line);
#pragma GCC unroll 6
      for (int x = 0; x < Across::kPoints; ++x) square[x][y] = line[x];
    }
#pragma GCC unroll 6
    for (int x = 0; x < Across::kPoints; ++x) {
      kSpreads ? Down::spread(square[x]) : Down::scatter(square[x]);
#pragma GCC unroll 6
      for (int y = 0; y < Down::kPoints; ++y, to += stride) at(to).lanes = square[x][y];
    }
  }

  LUDUS_AVX2 void multiply_by_kernels(int tiles) {
    constexpr int kStrip = 6;
    static_assert(kGroup % kStrip == 0);
    for (int point = 0; point < kPoints; ++point) {
      for (int filter = 0; filter < filters_; filter += kBlock) {
        for (int tile = 0; tile < tiles; tile += kStrip) {
          multiply<kStrip, false>({inputs_[point] + tile * channels_, channels_},
                                  {kernels_[point] + place_of(filter, 0), kBlock}, channels_,
                                  {outputs_[point] + tile * filters_ + filter, filters_});
        }
      }
    }
  }

  LUDUS_AVX2 void add_to_kernels(int tiles) {
    constexpr int kStrip = 4;
    for (int point = 0; point < kPoints; ++point) {
      for (int filter = 0; filter < filters_; filter += kBlock) {
        for (int channel = 0; channel < channels_; channel += kStrip) {
          multiply<kStrip, true>({inputs_[point] + channel, 1, channels_},
                                 {outputs_[point] + filter, filters_}, tiles,
                                 {kernels_[point] + place_of(filter, channel), kBlock});
        }
      }
    }
  }

  LUDUS_AVX2 void gather(std::span<const TileCorner> tiles, float* to) {
    const Shape shape{from_.shape.rows, from_.shape.columns, filters_};
    const float* row = outputs_[0];
    for (const TileCorner& tile : tiles) {
      float* corner = to + static_cast<std::ptrdiff_t>(tile.board) * shape.size() +
                      (tile.row * shape.columns + tile.column) * shape.channels;
      for (int filter = 0; filter < shape.channels; filter += kLanes, row += kLanes)
        gather_tile(row, outputs_.stride(), tile, shape, corner + filter);
    }
  }

  LUDUS_AVX2 [[gnu::always_inline]] static void gather_tile(const float* from,
                                                            std::ptrdiff_t stride, TileCorner tile,
                                                            Shape shape, float* to) {
    Square square;
#pragma GCC unroll 6
    for (int x = 0; x < Across::kPoints; ++x) {
#pragma GCC unroll 6
      for (int y = 0; y < Down::kPoints; ++y, from += stride) square[x][y] = at(from).lanes;
      Down::gather(square[x]);
    }
#pragma GCC unroll 4
    for (int y = 0; y < Down::kOutputs; ++y) {
      if (tile.row + y == shape.rows) break;
      Row line;
#pragma GCC unroll 6
      for (int x = 0; x < Across::kPoints; ++x) line[x] = square[x][y];
      Across::gather(line);
#pragma GCC unroll 4
      for (int x = 0; x < Across::kOutputs; ++x) {
        if (tile.column + x == shape.columns) break;
        at(to + (y * shape.columns + x) * shape.channels).lanes = line[x];
      }
    }
  }

  Boards from_;
  int filters_;
  int channels_ = from_.shape.channels;
  std::vector<float> zeros_ = std::vector<float>(std::max(channels_, filters_));
  PointMatrices inputs_{kPoints, kGroup* channels_};
  PointMatrices outputs_{kPoints, kGroup* filters_};
  PointMatrices kernels_{kPoints, channels_* filters_};
};

}  // namespace

bool suits(int channels, int filters) { return channels % kLanes == 0 && filters % kBlock == 0; }

void convolve(const Boards& from, const float* kernels, int filters, float* to) {
  winograd::with_best_lines(from.shape, [&](auto down, auto across) {
    Method<decltype(down), decltype(across)>(from, filters).convolve(kernels, to);
  });
}

void kernel_gradient(const Boards& from, const Boards& gradient, float* kernels) {
  winograd::with_best_lines(from.shape, [&](auto down, auto across) {
    Method<decltype(down), decltype(across)>(from, gradient.shape.channels)
        .kernel_gradient(gradient, kernels);
  });
}

}  // namespace ludus::float_convolution
