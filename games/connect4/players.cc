#include "games/connect4/players.h"

#include "core/search/alphabeta/negamax.h"
#include "games/connect4/position.h"

namespace ludus::connect4 {
namespace {

using namespace alphabeta;

// Each of the last four is for the side to move, then for the other.
enum Term {
  kCentre,
  kTempo,
  kPlayableThree,
  kOpenTwo = kPlayableThree + 2,
  kThreatOnOwnRow = kOpenTwo + 2,
  kThreatOnOtherRow = kThreatOnOwnRow + 2,
  kTerms = kThreatOnOtherRow + 2
};

constexpr auto kWeights = pack<kTerms>(std::array<Weight, kTerms>{{
#include "games/connect4/weights.inc"
}});

// The lines of four that hold two discs and nothing else.
int open_twos(Bits discs, Bits empty) {
  int count = 0;
  for (const int step : {1, kColumnBits - 1, kColumnBits, kColumnBits + 1}) {
    const Bits free = discs | empty;
    const Bits lines = free & free >> step & free >> 2 * step & free >> 3 * step;
    const Bits a = discs;
    const Bits b = discs >> step;
    const Bits c = discs >> 2 * step;
    const Bits d = discs >> 3 * step;
    count += std::popcount(lines & ~(a ^ b ^ c ^ d) & (a | b | c | d));
  }
  return count;
}

void count_terms(const Board& board, auto& sink) {
  sink.add(kTempo, 1);
  sink.add(kCentre, std::popcount(board.mine & column_bits(3)) -
                        std::popcount(board.theirs & column_bits(3)));
  for (const int other_side : {0, 1}) {
    const Bits discs = other_side ? board.theirs : board.mine;
    const Bits threats = completions(discs) & board.empty();
    // If both sides only wait, the first gets the odd rows and the second the even.
    const Bits own_rows = kOddRows << (index_of(board.to_move()) ^ other_side);
    sink.add(kPlayableThree + other_side, std::popcount(threats & board.playable()));
    sink.add(kOpenTwo + other_side, open_twos(discs, board.empty()));
    sink.add(kThreatOnOwnRow + other_side, std::popcount(threats & ~board.playable() & own_rows));
    sink.add(kThreatOnOtherRow + other_side,
             std::popcount(threats & ~board.playable() & ~own_rows));
  }
}

int phase_of(const Board& board) { return kOpening * std::popcount(board.empty()) / kGrid.cells(); }

struct Rules {
  struct Node {
    Board board;
    std::uint64_t key;
  };

  static Node root(const State& state) {
    const Board& board = Position::of(state).board();
    const int mover = index_of(board.to_move());
    return {board, zobrist(mover, board.mine) ^ zobrist(1 - mover, board.theirs)};
  }

  static Node after(const Node& node, Move move) {
    return {
        node.board.after(number_of(move)),
        node.key ^ zobrist(index_of(node.board.to_move()), node.board.landing(number_of(move)))};
  }

  static std::optional<int> result(const Node& node) {
    if (node.board.lost()) return -kWin;
    if (node.board.winning_cells()) return kWin - 1;
    if (!node.board.empty()) return 0;
    return std::nullopt;
  }

  // A forced block is the only move, and none is listed that loses at once. The rest go by the
  // threats that they make, then from the centre outwards.
  static void list_moves(const Node& node, MovePicker& moves) {
    const Bits safe = node.board.safe_cells();
    for (int column = 0; column < kGrid.columns; ++column) {
      if (const Bits cell = safe & column_bits(column))
        moves.add(static_cast<Move>(column),
                  100'000 * node.board.threats_after(cell) - 20'000 * std::abs(column - 3));
    }
  }

  static int score_without_moves(const Node& /*node*/) { return 2 - kWin; }

  static int evaluate(const Node& node) {
    WeightedSum sum{kWeights};
    count_terms(node.board, sum);
    return sum.total(phase_of(node.board));
  }
};

std::optional<Counted> count_position(const State& state) {
  const Board& board = Position::of(state).board();
  if (board.winning_cells()) return std::nullopt;
  Counted counted{.phase = phase_of(board)};
  count_terms(board, counted);
  return counted;
}

class RandomPlayouts final : public Playouts {
 public:
  float play_out(State& state, Rng& rng) const override {
    Board board = Position::of(state).board();
    while (!board.lost() && board.empty()) {
      if (const int column = static_cast<int>(rng.below(kGrid.columns)); board.landing(column))
        board = board.after(column);
    }
    return board.lost() ? -sign_of(board.to_move()) : 0;
  }
};

}  // namespace

std::unique_ptr<Worker> make_worker() { return std::make_unique<Negamax<Rules>>(Rules()); }

const Tunable& tunable_evaluation() {
  static const Tunable tunable = [] {
    Tunable made{std::vector<Weight>(kTerms), count_position};
    for (const auto& [term, weight] :
         std::initializer_list<std::pair<int, int>>{{kCentre, 3},
                                                    {kPlayableThree, 5},
                                                    {kPlayableThree + 1, -6},
                                                    {kOpenTwo, 2},
                                                    {kOpenTwo + 1, -3}}) {
      made.start[term] = {weight, weight};
    }
    return made;
  }();
  return tunable;
}

std::shared_ptr<const Playouts> make_playouts() { return std::make_shared<RandomPlayouts>(); }

}  // namespace ludus::connect4
