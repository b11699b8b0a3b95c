#include "games/othello/encodings.h"

#include "core/util/hash.h"
#include "games/othello/position.h"

namespace ludus::othello {
namespace {

// Swaps the cells in `mask` with those `distance` further on.
constexpr Bits swap_cells(Bits cells, Bits mask, int distance) {
  const Bits differing = (cells ^ cells >> distance) & mask;
  return cells ^ differing ^ differing << distance;
}

// Grid::transform for all cells at once.
constexpr Bits transform(Bits cells, Symmetry symmetry) {
  const auto bits = static_cast<unsigned>(symmetry);
  if (bits & 1U) {
    cells = swap_cells(cells, 0x5555555555555555, 1);
    cells = swap_cells(cells, 0x3333333333333333, 2);
    cells = swap_cells(cells, 0x0f0f0f0f0f0f0f0f, 4);
  }
  if (bits & 2U) cells = __builtin_bswap64(cells);
  if (bits & 4U) {
    cells = swap_cells(cells, 0x00aa00aa00aa00aa, 7);
    cells = swap_cells(cells, 0x0000cccc0000cccc, 14);
    cells = swap_cells(cells, 0x00000000f0f0f0f0, 28);
  }
  return cells;
}

Board transform(const Board& board, Symmetry symmetry) {
  return {transform(board.mine, symmetry), transform(board.theirs, symmetry)};
}

// The empty cells whose connected region has an odd size.
Bits odd_regions(Bits empty) {
  Bits odd = 0;
  while (empty) {
    Bits region = empty & -empty;
    for (Bits before = 0; region != before;) region = around(before = region) & empty;
    if (std::popcount(region) % 2 == 1) odd |= region;
    empty ^= region;
  }
  return odd;
}

// A network's input, which starts as zeros.
class Planes {
 public:
  explicit Planes(std::span<float> out) : out_(out), count_(static_cast<int>(out.size()) / 64) {
    std::ranges::fill(out, 0.0F);
  }
  void mark(int plane, Bits cells, float value = 1) {
    for (; cells; cells &= cells - 1) out_[std::countr_zero(cells) * count_ + plane] = value;
  }
  // Marks how many moves there are.
  void count(int plane, Bits cells, Bits moves) {
    mark(plane, cells, std::min(std::popcount(moves) / 16.0F, 1.0F));
  }

 private:
  std::span<float> out_;
  int count_;
};

// Discs, both sides' moves, and what decides who moves last.
void write_mobility(const Board& board, Planes& planes) {
  const int empties = std::popcount(board.empty());
  planes.mark(0, board.mine);
  planes.mark(1, board.theirs);
  planes.mark(2, board.moves());
  planes.mark(3, board.after_pass().moves());
  planes.mark(4, kCorners);
  if (empties % 2 == 1) planes.mark(5, ~Bits{0});
  planes.mark(6, ~Bits{0});
  planes.mark(7, ~Bits{0}, empties / 60.0F);
}

// Adds what a move leads to, which a few 3×3 layers cannot follow along a line of discs.
void write_lookahead(const Board& board, Planes& planes) {
  write_mobility(board, planes);
  for (const int side : {0, 1}) {
    const Board view = side == 0 ? board : board.after_pass();
    planes.mark(8 + side, anchored(view.mine));
    for (Bits moves = view.moves(); moves; moves &= moves - 1) {
      const int cell = std::countr_zero(moves);
      const Board next = view.after(cell);
      const Bits replies = next.moves();
      planes.count(10 + side, bit(cell), replies);
      if (replies & kCorners) planes.mark(12 + side, bit(cell));
      if (side == 0) planes.count(14, bit(cell), next.after_pass().moves());
    }
  }
  planes.mark(15, odd_regions(board.empty()));
}

// A pass is always forced, so it needs no logit.
class PlaneEncoding final : public Encoding {
 public:
  using Writer = void (*)(const Board&, Planes&);

  PlaneEncoding(std::string name, int planes, Writer write)
      : Encoding(std::move(name),
                 {.inputs = {{"board", {8, 8, planes}}}, .policy_planes = 1, .symmetries = 8}),
        write_(write) {}

  void encode(const State& state, Symmetry symmetry, std::span<float> out) const override {
    Planes planes(out.first(layout().input_size()));
    write_(transform(Position::of(state).board(), symmetry), planes);
  }

  MoveSlots slots(const State& /*state*/, Move move, Symmetry symmetry) const override {
    return single_slot(move == kPass ? kNoSlot : kGrid.transform(number_of(move), symmetry));
  }

  std::optional<Canonical> canonical(const State& state) const override {
    const Board& board = Position::of(state).board();
    Canonical lowest{UINT64_MAX, Symmetry::kIdentity};
    for (int each = 0; each < layout().symmetries; ++each) {
      const auto symmetry = static_cast<Symmetry>(each);
      const Board turned = transform(board, symmetry);
      const std::uint64_t key = combine(mix(turned.mine), turned.theirs);
      if (key < lowest.key) lowest = {key, symmetry};
    }
    return lowest;
  }

 private:
  Writer write_;
};

class DiscEncoding final : public SparseEncoding {
 public:
  // An empty cell can be a move for both sides, but only beside the discs.
  DiscEncoding()
      : SparseEncoding("discs",
                       {.planes = 4, .most_features = 96, .buckets = kBuckets, .symmetries = 8}) {}

  SparseFeatures features(const State& state, Symmetry symmetry) const override {
    const Board turned = transform(Position::of(state).board(), symmetry);
    return sparse_features(turned, turned.moves(), state.to_move());
  }
};

}  // namespace

std::unique_ptr<Encoding> make_mobility_encoding() {
  return std::make_unique<PlaneEncoding>("mobility", 8, write_mobility);
}

std::unique_ptr<Encoding> make_lookahead_encoding() {
  return std::make_unique<PlaneEncoding>("lookahead", 16, write_lookahead);
}

std::unique_ptr<Encoding> make_disc_encoding() { return std::make_unique<DiscEncoding>(); }

}  // namespace ludus::othello
