#include "games/chess/stockfish_network.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <ranges>

#include "core/inference/nnue/kernels.h"
#include "core/util/error.h"
#include "core/util/huge_array.h"
#include "core/util/vectorized.h"
#include "games/chess/material.h"
#include "games/chess/position.h"

namespace ludus::chess {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::uint32_t kVersion = 0x7af32f20;
constexpr std::uint32_t kArchitecture = 0x1c102ef2;

// A feature is a piece on a square, seen from one of 32 places of a side's own king. The two kings
// share a plane.
constexpr int kPlanes = 11;
constexpr int kFeatures = 32 * kPlanes * 64;
constexpr int kWidth = 1024;
constexpr int kMostPieces = 32;
constexpr int kStages = 8;  // Each has a head of its own, and lasts for four captures.

constexpr int kOne = 127;       // What stands for 1 between the layers.
constexpr int kWeightOne = 64;  // What stands for 1 in a dense layer's weights.
constexpr int kOutputPerUnit = 16;
constexpr int kUnitsInOne = 600;

class Cursor {
 public:
  explicit Cursor(std::string_view bytes) : rest_(bytes) {}

  std::string_view take(std::size_t count) {
    if (count > rest_.size()) throw InputError("the network is cut short");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }
  template <typename Plain>
  void read(Plain& first, std::size_t count = 1) {
    const std::string_view bytes = take(count * sizeof(Plain));
    std::memcpy(&first, bytes.data(), bytes.size());
  }
  std::uint32_t number() {
    std::uint32_t value = 0;
    read(value);
    return value;
  }
  void skip_checksum() { number(); }
  bool at_end() const { return rest_.empty(); }

 private:
  std::string_view rest_;
};

template <int Inputs, int Outputs>
class Dense {
 public:
  void read(Cursor& file) {
    file.read(biases_);
    for (auto& row : weights_) {
      std::array<std::int8_t, Inputs> narrow{};
      file.read(narrow);
      std::ranges::copy(narrow, row.begin());
    }
  }

  std::array<std::int64_t, Outputs> apply(const std::array<std::int16_t, Inputs>& x) const {
    std::array<std::int64_t, Outputs> y{};
    for (int output = 0; output < Outputs; ++output) {
      std::int32_t sum = 0;
#pragma GCC unroll 8
      for (int i = 0; i < Inputs; ++i) sum += x[i] * weights_[output][i];
      y[output] = std::int64_t{biases_[output]} + sum;
    }
    return y;
  }

  bool reads(int input) const {
    return std::ranges::any_of(weights_, [&](const auto& row) { return row[input] != 0; });
  }

 private:
  std::array<std::int32_t, Outputs> biases_{};
  alignas(64) std::array<std::array<std::int16_t, Inputs>, Outputs> weights_{};
};

using Row = std::array<std::int16_t, kWidth>;

std::int16_t clipped(std::int64_t sum) {
  return static_cast<std::int16_t>(std::clamp<std::int64_t>(sum / kWeightOne, 0, kOne));
}

std::int16_t squared(std::int64_t sum) {
  constexpr std::int64_t kFull = kWeightOne * (kOne + 1);
  const std::int64_t size = std::min(std::abs(sum), kFull);
  return clipped(size * size / kFull);
}

class Head {
 public:
  void read(Cursor& file) {
    file.skip_checksum();
    first_.read(file);
    second_.read(file);
    last_.read(file);
    // Stockfish 15's has the same hash and size, but only the plain outputs, and then padding.
    if (std::ranges::none_of(std::views::iota(kSeen, 2 * kSeen),
                             [&](int i) { return second_.reads(i); }))
      throw InputError(
          "the network is Stockfish 15's, which has no squared inputs; use that of 15.1");
  }

  // The second layer sees each output of the first both squared and plain, except the last, which
  // goes straight to the result.
  std::int64_t apply(const Row& hidden) const {
    const auto first = first_.apply(hidden);
    std::array<std::int16_t, 32> x{};
    for (int i = 0; i < kSeen; ++i) {
      x[i] = squared(first[i]);
      x[kSeen + i] = clipped(first[i]);
    }
    std::ranges::transform(second_.apply(x), x.begin(), clipped);
    return last_.apply(x)[0] + first[kSeen] * kUnitsInOne * kOutputPerUnit / kOne / kWeightOne;
  }

 private:
  static constexpr int kSeen = 15;

  Dense<kWidth, 16> first_;
  Dense<32, 32> second_;
  Dense<32, 1> last_;
};

// A side sees its own pieces at the bottom, and its king on the king's side.
void for_each_feature(const Board& board, Side viewer, auto visit) {
  const int view = (viewer == kWhite ? 0 : 56) + (file_of(board.king(viewer)) < 4 ? 7 : 0);
  const Square king = board.king(viewer) ^ view;
  const int place = 4 * (7 - rank_of(king)) + 7 - file_of(king);
  for (const Kind kind : kKinds) {
    for (const Side side : {kWhite, kBlack}) {
      const int plane = 2 * kind + (side != viewer && kind != kKing);
      for (const Square square : Squares{board.pieces(side, kind)})
        visit((place * kPlanes + plane) * 64 + (square ^ view));
    }
  }
}

class StockfishNetwork final : public ValueLabeler {
 public:
  explicit StockfishNetwork(Cursor& file) {
    file.skip_checksum();
    file.read(bias_);
    file.read(features_[0], kFeatures);
    file.read(material_[0], kFeatures);
    for (Head& head : heads_) head.read(file);
  }

  bool can_judge(const State& state) const override {
    const Board& board = Position::of(state).board();
    return std::popcount(board.occupied()) <= kMostPieces && is_quiet(board);
  }

  float value(const State& state) const override {
    const auto score = static_cast<float>(units(Position::of(state).board()));
    return std::tanh(score / (2 * kStockfishUnitsPerLogit));
  }

 private:
  // Writes a side's half of the hidden layer, and returns its count of the material.
  std::int64_t look(const Board& board, Side viewer, int stage, std::int16_t* half) const {
    std::array<const std::int16_t*, kMostPieces> rows{};
    std::array<const std::int32_t*, kMostPieces> worths{};
    std::size_t count = 0;
    for_each_feature(board, viewer, [&](int feature) {
      rows[count] = features_[feature].data();
      worths[count] = &material_[feature][stage];
      __builtin_prefetch(worths[count++]);
    });
    alignas(64) Row sums;
    kernels_.update(bias_.data(), {rows.data(), count}, {}, sums.data(), kWidth);
    const auto clip = [](std::int16_t x) {
      return std::min<std::int16_t>(std::max<std::int16_t>(x, 0), kOne);
    };
    for (int i = 0; i < kWidth / 2; ++i)
      half[i] = static_cast<std::int16_t>(clip(sums[i]) * clip(sums[kWidth / 2 + i])) >> 7;
    std::int64_t material = 0;
    for (const std::int32_t* worth : std::span(worths).first(count)) material += *worth;
    return material;
  }

  LUDUS_VECTORIZED std::int64_t units(const Board& board) const {
    const int stage = (std::popcount(board.occupied()) - 1) / 4;
    alignas(64) Row hidden;
    const std::int64_t own = look(board, board.turn, stage, hidden.data());
    const std::int64_t others = look(board, other(board.turn), stage, &hidden[kWidth / 2]);
    return ((own - others) / 2 + heads_[stage].apply(hidden)) / kOutputPerUnit;
  }

  nnue::Kernels kernels_ = nnue::usable_kernels().front();
  alignas(64) Row bias_{};
  HugeArray<Row> features_{kFeatures};
  HugeArray<std::array<std::int32_t, kStages>> material_{kFeatures};
  std::array<Head, kStages> heads_;
};

}  // namespace

std::unique_ptr<ValueLabeler> read_stockfish_network(std::string_view bytes) {
  Cursor file(bytes);
  if (bytes.size() < sizeof(kVersion) || file.number() != kVersion)
    throw InputError("it is not a network that Stockfish's command export_net wrote");
  if (file.number() != kArchitecture)
    throw InputError("the network is of another Stockfish than 15.1");
  file.take(file.number());  // A description.
  auto network = std::make_unique<StockfishNetwork>(file);
  if (!file.at_end()) throw InputError("the file goes on after the network's end");
  return network;
}

}  // namespace ludus::chess
