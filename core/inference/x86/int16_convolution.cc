// Convolutions from fp32 to fp32 that multiply in 16-bit integers. The inputs are rounded after
// Winograd's transform, which therefore costs next to no accuracy.
#include "core/inference/cpu/convolution.h"

#ifdef __x86_64__
#include <utility>

#include "core/inference/x86/int16_product.h"
#include "core/inference/x86/winograd.h"

namespace ludus::int16 {
namespace {

using winograd::TileCorner;

// What both methods share: the walk over a batch in tiles, and the bias, skip and ReLU. `Method`
// turns a tile into a row of the product, and a row's results into outputs.
template <typename Isa, typename Method>
class TiledConvolution : public Convolution {
 public:
  void run(const void* from, void* to, int batch) final {
    Rows& rows = product_.rows();
    static thread_local std::vector<float> scratch;
    scratch.resize(std::max<std::size_t>(scratch.size(), Method::kMatrices * stride_));
    const int across = chunks(from_.columns, Method::kColumns);
    const int on_board = chunks(from_.rows, Method::kRows) * across;
    std::array<TileCorner, kGroup> tiles{};
    for (int first = 0; first < batch * on_board; first += kGroup) {
      const int count = std::min(kGroup, batch * on_board - first);
      for (int i = first; i < first + count; ++i) {
        tiles[i - first] = {i / on_board, i % on_board / across * Method::kRows,
                            i % across * Method::kColumns};
      }
      run_group(std::span(tiles).first(count), static_cast<const float*>(from), scratch.data(),
                rows, static_cast<float*>(to));
    }
  }

 private:
  friend Method;
  using Math = Product<Isa>;
  using Floats = Math::Floats;
  using Rows = Math::Rows;

  TiledConvolution(const Spec& spec, int inputs)
      : from_(spec.from.shape),
        to_(spec.to.shape),
        bias_(spec.folded.bias),
        floor_(spec.relu ? 0 : -INFINITY),
        has_skip_(spec.skip_scale != 0),
        product_(Method::kMatrices, inputs, to_.channels) {}

  void run_group(std::span<const TileCorner> tiles, const float* from, float* scratch, Rows& rows,
                 float* to) const {
    const auto& method = static_cast<const Method&>(*this);
    const int count = static_cast<int>(tiles.size());
    Isa::run([&] {
      for (int row = 0; row < count; ++row) {
        method.read_tile(from + tiles[row].board * from_.size(), tiles[row], scratch);
        for (int matrix = 0; matrix < Method::kMatrices; ++matrix)
          product_.set_row(rows, matrix, row, scratch + matrix * stride_);
      }
    });
    for (int block = 0; block < to_.channels / Math::kBlock; ++block) {
      Isa::run([&] { product_.multiply(rows, count, block); });
      Isa::run([&] {
        for (int i = 0; i < count * kHalves; ++i) {
          const int row = i / kHalves;
          const int channel = block * Math::kBlock + i % kHalves * Math::kLanes;
          method.write_tile(product_.results(rows, row, block, i % kHalves), tiles[row],
                            writer(tiles[row], channel, to));
        }
      });
    }
  }

  // Gives a function that finishes some channels of the cell so far down and across the tile.
  auto writer(const TileCorner& tile, int channel, float* to) const {
    const std::ptrdiff_t line = to_.columns * to_.channels;
    return [corner = to + tile.board * to_.size() + tile.row * line + tile.column * to_.channels +
                     channel,
            line, step = to_.channels, bias = &bias_[channel], floor = floor_,
            has_skip = has_skip_](int down, int across, const Floats& sum) {
      float* place = corner + down * line + across * step;
      Floats result;
      Math::load(bias, result);
      result += sum;
      if (has_skip) {
        Floats skip;
        Math::load(place, skip);
        result += skip;
      }
      Math::store(result < floor ? floor : result, place);
    };
  }

  bool is_on_board(int row, int column) const {
    return row >= 0 && row < from_.rows && column >= 0 && column < from_.columns;
  }

  Shape from_;
  Shape to_;
  std::vector<float> bias_;
  float floor_;
  bool has_skip_;
  Math product_;
  // Between the matrices' rows in the scratch. The extra keeps them in different sets of the cache.
  int stride_ = product_.padded_inputs() + 16;
};

// For a kernel of any size: a tile is one cell, and its row is all the inputs under the kernel.
template <typename Isa>
class Direct final : public TiledConvolution<Isa, Direct<Isa>> {
 public:
  static constexpr int kRows = 1;
  static constexpr int kColumns = 1;
  static constexpr int kMatrices = 1;

  explicit Direct(const Convolution::Spec& spec)
      : TiledConvolution<Isa, Direct>(spec, static_cast<int>(spec.folded.fan_in())),
        kernel_(spec.kernel) {
    const std::size_t taps = kernel_ * kernel_;
    std::vector<float> by_tap(spec.folded.fan_in());
    for (int filter = 0; filter < this->to_.channels; ++filter) {
      const float* weights = &spec.folded.weights[filter * by_tap.size()];
      for (std::size_t i = 0; i < by_tap.size(); ++i)
        by_tap[i % taps * this->from_.channels + i / taps] = weights[i];
      this->product_.set_filter(0, filter, by_tap);
    }
  }

  void read_tile(const float* board, const TileCorner& cell, float* row) const {
    const auto [rows, columns, channels] = this->from_;
    const int reach = kernel_ / 2;
    const int left = std::max(0, cell.column - reach);
    const int right = std::min(columns, cell.column + reach + 1);
    const bool overhangs = right - left < kernel_ || cell.row < reach || cell.row + reach >= rows;
    std::fill(row + (overhangs ? 0 : kernel_ * kernel_ * channels),
              row + this->product_.padded_inputs(), 0.0F);
    for (int y = std::max(0, cell.row - reach); y < std::min(rows, cell.row + reach + 1); ++y) {
      const int tap = (y - cell.row + reach) * kernel_ + left - cell.column + reach;
      std::copy_n(board + (y * columns + left) * channels, (right - left) * channels,
                  row + tap * channels);
    }
  }

  void write_tile(const auto& result_of, const TileCorner& /*cell*/, const auto& write) const {
    typename Isa::Floats sum;
    result_of(0, sum);
    write(0, 0, sum);
  }

 private:
  int kernel_;
};

// For a kernel of 3 over whole blocks of channels: each point of the transform has its own matrix.
template <typename Isa, typename Down, typename Across>
class Winograd final : public TiledConvolution<Isa, Winograd<Isa, Down, Across>> {
 public:
  static constexpr int kRows = Down::kOutputs;
  static constexpr int kColumns = Across::kOutputs;
  static constexpr int kMatrices = Down::kPoints * Across::kPoints;

  explicit Winograd(const Convolution::Spec& spec)
      : TiledConvolution<Isa, Winograd>(spec, spec.from.shape.channels) {
    const std::size_t channels = this->from_.channels;
    std::vector<float> by_point(kMatrices * channels);
    for (int filter = 0; filter < this->to_.channels; ++filter) {
      for (std::size_t in = 0; in < channels; ++in) {
        const auto square = winograd::transform_kernel<Down, Across>(
            &spec.folded.weights[(filter * channels + in) * 9]);
        for (int point = 0; point < kMatrices; ++point)
          by_point[point * channels + in] = square[point / Down::kPoints][point % Down::kPoints];
      }
      for (int point = 0; point < kMatrices; ++point)
        this->product_.set_filter(point, filter, {&by_point[point * channels], channels});
    }
  }

  void read_tile(const float* board, const TileCorner& tile, float* points) const {
    const Shape shape = this->from_;
    const std::ptrdiff_t stride = this->stride_;
    // A cell beyond the edge reads zeros, so that the loop below has no branch.
    winograd::Square<const float*, Down, Across> cells;
    for (int x = 0; x < Across::kPoints; ++x) {
      for (int y = 0; y < Down::kPoints; ++y) {
        const int row = tile.row + y - 1;
        const int column = tile.column + x - 1;
        cells[x][y] = this->is_on_board(row, column)
                          ? board + (row * shape.columns + column) * shape.channels
                          : zeros_.data();
      }
    }
    for (int channel = 0; channel < shape.channels; channel += Isa::kLanes) {
      winograd::Square<Floats, Down, Across> square;
#pragma GCC unroll 6
      for (int y = 0; y < Down::kPoints; ++y) {
        std::array<Floats, Across::kPoints> line;
#pragma GCC unroll 6
        for (int x = 0; x < Across::kPoints; ++x)
          Product<Isa>::load(cells[x][y] + channel, line[x]);
        Across::spread(line);
#pragma GCC unroll 6
        for (int x = 0; x < Across::kPoints; ++x) square[x][y] = line[x];
      }
      float* point = points + channel;
#pragma GCC unroll 6
      for (auto& line : square) {
        Down::spread(line);
#pragma GCC unroll 6
        for (int y = 0; y < Down::kPoints; ++y, point += stride)
          Product<Isa>::store(line[y], point);
      }
    }
  }

  void write_tile(const auto& result_of, const TileCorner& tile, const auto& write) const {
    const int rows_left = this->to_.rows - tile.row;
    const int columns_left = this->to_.columns - tile.column;
    winograd::Square<Floats, Down, Across> square;
#pragma GCC unroll 6
    for (int x = 0; x < Across::kPoints; ++x) {
#pragma GCC unroll 6
      for (int y = 0; y < Down::kPoints; ++y) result_of(x * Down::kPoints + y, square[x][y]);
      Down::gather(square[x]);
    }
#pragma GCC unroll 4
    for (int y = 0; y < kRows; ++y) {
      if (y == rows_left) break;
      std::array<Floats, Across::kPoints> line;
#pragma GCC unroll 6
      for (int x = 0; x < Across::kPoints; ++x) line[x] = square[x][y];
      Across::gather(line);
#pragma GCC unroll 4
      for (int x = 0; x < kColumns; ++x) {
        if (x < columns_left) write(y, x, line[x]);
      }
    }
  }

 private:
  using Floats = Isa::Floats;

  std::vector<float> zeros_ = std::vector<float>(this->from_.channels);
};

template <typename Isa>
std::unique_ptr<Convolution> make_with(const Convolution::Spec& spec) {
  if (spec.kernel != 3 || spec.from.shape.channels % Product<Isa>::kBlock != 0)
    return std::make_unique<Direct<Isa>>(spec);
  return winograd::with_best_lines(
      spec.to.shape, [&](auto down, auto across) -> std::unique_ptr<Convolution> {
        return std::make_unique<Winograd<Isa, decltype(down), decltype(across)>>(spec);
      });
}

}  // namespace
}  // namespace ludus::int16

std::unique_ptr<ludus::Convolution> ludus::make_int16_convolution(const Convolution::Spec& spec) {
  using namespace int16;
  const int filters = spec.to.shape.channels;
  const int inputs = spec.from.shape.channels;
  constexpr int kWide = Product<Avx512>::kBlock;
  constexpr int kNarrow = Product<Avx2>::kBlock;
  if (!has_native_int8() || filters % kNarrow != 0) return nullptr;
  // Narrow vectors with Winograd's transform are faster than wide ones without it.
  const bool suits_wide = filters % kWide == 0 && inputs % kWide != kNarrow;
  return has_avx512_vnni() && suits_wide ? make_with<Avx512>(spec) : make_with<Avx2>(spec);
}
#else
std::unique_ptr<ludus::Convolution> ludus::make_int16_convolution(const Convolution::Spec&) {
  return nullptr;
}
#endif
