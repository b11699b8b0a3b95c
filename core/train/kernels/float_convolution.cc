#include "core/train/kernels/float_convolution.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "core/inference/precision.h"
#include "core/inference/x86/winograd.h"
#include "core/train/kernels/float_product.h"
#include "core/util/vectorized.h"

namespace ludus::float_convolution {
namespace {

constexpr int kLine = 16;   // Floats in a cache line.
constexpr int kGroup = 24;  // Tiles that are transformed together, and stay in the cache.
constexpr int kTaps = 9;

using float_product::multiply;
using float_product::Register;
using winograd::TileCorner;

// A matrix for each point. They lie an odd number of cache lines apart, so as not to share a set.
class PointMatrices {
 public:
  PointMatrices(int points, int floats)
      : lines_each_(chunks(floats, kLine) | 1), lines_(points * lines_each_) {}

  float* operator[](int point) { return lines_[point * lines_each_].values.data(); }
  std::ptrdiff_t stride() const { return lines_each_ * kLine; }

 private:
  struct alignas(64) CacheLine {
    std::array<float, kLine> values;
  };

  std::ptrdiff_t lines_each_;
  std::vector<CacheLine> lines_;
};

template <int Lanes, typename Down, typename Across>
class Method {
 public:
  Method(const Boards& from, int filters) : from_(from), filters_(filters) {}

  void convolve(const float* kernels, float* to) {
    transform_kernels(kernels);
    for_each_group([&](std::span<const TileCorner> tiles) {
      transform<Role::kInput>(from_, tiles, inputs_);
      with_width(filters_,
                 [&](auto width) { multiply_by_kernels<width()>(static_cast<int>(tiles.size())); });
      gather(tiles, to);
    });
  }

  void kernel_gradient(const Boards& gradient, float* kernels) {
    for_each_group([&](std::span<const TileCorner> tiles) {
      transform<Role::kInput>(from_, tiles, inputs_);
      transform<Role::kGradient>(gradient, tiles, outputs_);
      with_width(filters_,
                 [&](auto width) { add_to_kernels<width()>(static_cast<int>(tiles.size())); });
    });
    restore_kernels(kernels);
  }

 private:
  enum class Role { kInput, kGradient };

  using Vector = Register<Lanes>;
  using Floats = Vector::Floats;

  static constexpr int kPoints = Down::kPoints * Across::kPoints;
  using Row = std::array<Floats, Across::kPoints>;
  using Square = std::array<std::array<Floats, Down::kPoints>, Across::kPoints>;
  using Shares = std::array<std::array<float, kTaps>, kPoints>;

  // Calls `use` with the registers that a block of filters takes, as a constant. AVX2 has room for
  // the sums of two.
  static void with_width(int filters, auto use) {
    if constexpr (Lanes == kLine) {
      if (filters % (4 * Lanes) == 0) return use(std::integral_constant<int, 4>());
      if (filters % (3 * Lanes) == 0) return use(std::integral_constant<int, 3>());
      if (filters % (2 * Lanes) != 0) return use(std::integral_constant<int, 1>());
    }
    use(std::integral_constant<int, 2>());
  }

  static int block_of(int filters) {
    int block = 0;
    with_width(filters, [&](int width) { block = width * Lanes; });
    return block;
  }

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
    return (filter / block_ * channels_ + channel) * block_ + filter % block_;
  }

  void transform_kernels(const float* kernels) {
    const Shares shares = tap_shares();
    for (int filter = 0; filter < filters_; filter += Lanes) {
      for (int channel = 0; channel < channels_; ++channel) {
        std::array<Floats, kTaps> taps;
        for (int lane = 0; lane < Lanes; ++lane) {
          for (int tap = 0; tap < kTaps; ++tap)
            taps[tap][lane] = kernels[((filter + lane) * channels_ + channel) * kTaps + tap];
        }
        for (int point = 0; point < kPoints; ++point) {
          Floats sum{};
#pragma GCC unroll 9
          for (int tap = 0; tap < kTaps; ++tap) sum += shares[point][tap] * taps[tap];
          Vector::at(kernels_[point] + place_of(filter, channel)).lanes = sum;
        }
      }
    }
  }

  // The transpose of that.
  void restore_kernels(float* kernels) {
    const Shares shares = tap_shares();
    for (int filter = 0; filter < filters_; filter += Lanes) {
      for (int channel = 0; channel < channels_; ++channel) {
        std::array<Floats, kTaps> taps{};
        for (int point = 0; point < kPoints; ++point) {
          const Floats sum = Vector::at(kernels_[point] + place_of(filter, channel)).lanes;
#pragma GCC unroll 9
          for (int tap = 0; tap < kTaps; ++tap) taps[tap] += shares[point][tap] * sum;
        }
        for (int lane = 0; lane < Lanes; ++lane) {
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
  void transform(const Boards& boards, std::span<const TileCorner> tiles,
                 PointMatrices& points) const {
    const int channels = boards.shape.channels;
    float* row = points[0];
    for (const TileCorner& tile : tiles) {
      const auto cells = cells_of<kRole>(boards, tile);
      for (int channel = 0; channel < channels; channel += Lanes, row += Lanes)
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
  static void transform_tile(const std::array<const float*, kPoints>& cells, int channel, float* to,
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
        line[x] = Vector::at(cells[y * Across::kPoints + x] + channel).lanes;
      kSpreads ? Across::spread(line) : Across::scatter(line);
#pragma GCC unroll 6
      for (int x = 0; x < Across::kPoints; ++x) square[x][y] = line[x];
    }
#pragma GCC unroll 6
    for (int x = 0; x < Across::kPoints; ++x) {
      kSpreads ? Down::spread(square[x]) : Down::scatter(square[x]);
#pragma GCC unroll 6
      for (int y = 0; y < Down::kPoints; ++y, to += stride) Vector::at(to).lanes = square[x][y];
    }
  }

  template <int Width>
  void multiply_by_kernels(int tiles) {
    constexpr int kStrip = Lanes == kLine && Width < 4 ? 8 : 6;
    static_assert(kGroup % kStrip == 0);
    for (int point = 0; point < kPoints; ++point) {
      for (int filter = 0; filter < filters_; filter += block_) {
        for (int tile = 0; tile < tiles; tile += kStrip) {
          multiply<Vector, kStrip, Width, false>(
              {inputs_[point] + tile * channels_, channels_},
              {kernels_[point] + place_of(filter, 0), Width * Lanes}, channels_,
              {outputs_[point] + tile * filters_ + filter, filters_});
        }
      }
    }
  }

  template <int Width>
  void add_to_kernels(int tiles) {
    constexpr int kStrip = Lanes == kLine && Width < 4 ? 8 : 4;
    for (int point = 0; point < kPoints; ++point) {
      for (int filter = 0; filter < filters_; filter += block_) {
        for (int channel = 0; channel < channels_; channel += kStrip) {
          multiply<Vector, kStrip, Width, true>(
              {inputs_[point] + channel, 1, channels_}, {outputs_[point] + filter, filters_}, tiles,
              {kernels_[point] + place_of(filter, channel), Width * Lanes});
        }
      }
    }
  }

  void gather(std::span<const TileCorner> tiles, float* to) {
    const Shape shape{from_.shape.rows, from_.shape.columns, filters_};
    const float* row = outputs_[0];
    for (const TileCorner& tile : tiles) {
      float* corner = to + static_cast<std::ptrdiff_t>(tile.board) * shape.size() +
                      (tile.row * shape.columns + tile.column) * shape.channels;
      for (int filter = 0; filter < shape.channels; filter += Lanes, row += Lanes)
        gather_tile(row, outputs_.stride(), tile, shape, corner + filter);
    }
  }

  static void gather_tile(const float* from, std::ptrdiff_t stride, TileCorner tile, Shape shape,
                          float* to) {
    Square square;
#pragma GCC unroll 6
    for (int x = 0; x < Across::kPoints; ++x) {
#pragma GCC unroll 6
      for (int y = 0; y < Down::kPoints; ++y, from += stride) square[x][y] = Vector::at(from).lanes;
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
        Vector::at(to + (y * shape.columns + x) * shape.channels).lanes = line[x];
      }
    }
  }

  Boards from_;
  int filters_;
  int block_ = block_of(filters_);  // Filters that go together.
  int channels_ = from_.shape.channels;
  std::vector<float> zeros_ = std::vector<float>(std::max(channels_, filters_));
  PointMatrices inputs_{kPoints, kGroup* channels_};
  PointMatrices outputs_{kPoints, kGroup* filters_};
  PointMatrices kernels_{kPoints, channels_* filters_};
};

template <int Lanes>
void run_method(const Boards& from, int filters, auto task) {
  winograd::with_best_lines(from.shape, [&](auto down, auto across) {
    task(Method<Lanes, decltype(down), decltype(across)>(from, filters));
  });
}

LUDUS_TARGET("avx2,fma")
void run_avx2(const Boards& from, int filters, auto task) { run_method<8>(from, filters, task); }

LUDUS_TARGET("avx512f")
void run_avx512(const Boards& from, int filters, auto task) { run_method<16>(from, filters, task); }

void run(const Boards& from, int filters, auto task) {
  const bool is_wide = has_avx512() && from.shape.channels % 16 == 0;
  is_wide ? run_avx512(from, filters, task) : run_avx2(from, filters, task);
}

}  // namespace

bool suits(int channels, int filters) { return channels % 8 == 0 && filters % 16 == 0; }

void convolve(const Boards& from, const float* kernels, int filters, float* to) {
  run(from, filters, [&](auto method) { method.convolve(kernels, to); });
}

void kernel_gradient(const Boards& from, const Boards& gradient, float* kernels) {
  run(from, gradient.shape.channels,
      [&](auto method) { method.kernel_gradient(gradient, kernels); });
}

}  // namespace ludus::float_convolution
