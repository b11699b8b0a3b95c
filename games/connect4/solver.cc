#include <algorithm>
#include <numeric>

#include "core/util/huge_array.h"
#include "games/connect4/players.h"
#include "games/connect4/position.h"

namespace ludus::connect4 {
namespace {

constexpr std::array kCentreOutwards = {3, 2, 4, 1, 5, 0, 6};

constexpr bool has_four(Bits discs) { return (completions(discs) & discs) != 0; }

// The cells above these, in their columns.
constexpr Bits above(Bits cells) {
  const Bits guards = kBottomRow << kGrid.rows;
  const Bits marked = cells | guards;
  return kAllCells & ~(marked ^ (marked - kBottomRow));
}

// The most that the first player, who is to move, can score if the second only answers in the same
// column and so takes the even rows: Allis's claimeven. `extra` is what the first player gets of
// the even cells that are playable now, and `answers` what the second gets.
int bound_by_claiming(const Board& board, Bits extra, Bits answers, int otherwise) {
  const Bits first = board.mine | (board.empty() & kOddRows) | extra;
  const Bits claimed = (board.empty() & ~kOddRows & ~board.playable()) | answers;
  if (has_four(first & ~(above(completions(board.theirs) & claimed) & board.empty())))
    return otherwise;
  return has_four(board.theirs | claimed) ? -1 : 0;
}

int bound_by_claiming(const Board& board, int otherwise) {
  const Bits loose = board.playable() & ~kOddRows;
  if (std::popcount(loose) != 2) return bound_by_claiming(board, loose, 0, otherwise);
  // The second player answers one of the two with the other.
  const Bits one = loose & -loose;
  const int bound = bound_by_claiming(board, one, loose ^ one, otherwise);
  return bound == otherwise
             ? bound
             : std::max(bound, bound_by_claiming(board, loose ^ one, one, otherwise));
}

// Bounds on scores. Each slot holds the whole position, so a hit is never false.
class BoundTable {
 public:
  struct Bounds {
    int lower = -32;
    int upper = 31;
  };

  explicit BoundTable(std::size_t bytes) : slots_(std::bit_floor(bytes / sizeof(std::uint64_t))) {}

  // Mirror images meet only early in a game, where it is worth finding them.
  static std::uint64_t key_of(const Board& board) {
    const std::uint64_t key = board.mine + (board.mine | board.theirs) + kBottomRow;
    if (std::popcount(board.empty()) < 26) return key;
    std::uint64_t mirrored = 0;
    for (int column = 0; column < kGrid.columns; ++column)
      mirrored = mirrored << kColumnBits | (key >> column * kColumnBits & 127);
    return std::min(key, mirrored);
  }

  void prefetch(std::uint64_t key) const { __builtin_prefetch(&slots_[index_of(key)]); }

  Bounds find(std::uint64_t key) const {
    const std::uint64_t slot = slots_[index_of(key)];
    if (slot >> 12 != key) return {};
    return {static_cast<int>(slot >> 6 & 63) - 32, static_cast<int>(slot & 63) - 32};
  }

  void store(std::uint64_t key, Bounds bounds) {
    slots_[index_of(key)] = key << 12 | (bounds.lower + 32) << 6 | (bounds.upper + 32);
  }

 private:
  std::size_t index_of(std::uint64_t key) const { return key * 0x9e3779b97f4a7c15 >> shift_; }

  HugeArray<std::uint64_t> slots_;
  int shift_ = 64 - std::countr_zero(slots_.size());
};

class Connect4Solver final : public Solver {
 public:
  explicit Connect4Solver(std::size_t table_bytes) : table_(table_bytes) {}

  MoveList ordered_moves(const State& state) override {
    const Board& board = Position::of(state).board();
    MoveList moves;
    for (const int column : kCentreOutwards) {
      if (board.landing(column)) moves.push_back(static_cast<Move>(column));
    }
    std::ranges::stable_sort(moves, std::greater(), [&](Move move) {
      return board.threats_after(board.landing(number_of(move)));
    });
    return moves;
  }

  int solve(const State& state) override {
    return narrow(Position::of(state).board(), -kGrid.cells(), kGrid.cells());
  }

  int solve_move(const State& state, Move move, int alpha, int beta) override {
    return -narrow(Position::of(state).board().after(number_of(move)), -beta, -alpha);
  }

 private:
  struct Child {
    Board board;
    std::uint64_t key;
    int threats;
  };

  // Finds the score by a series of null-window searches. Windows far from a draw are the quickest,
  // so they come first.
  int narrow(const Board& board, int alpha, int beta) {
    const int empty = std::popcount(board.empty());
    if (board.lost()) return -(empty + 2) / 2;
    if (board.winning_cells()) return (empty + 1) / 2;
    int low = -empty / 2;
    int high = empty / 2;
    while (low < high && low < beta && high > alpha) {
      int guess = std::midpoint(low, high);
      guess = guess <= 0 ? std::min(guess, low / 2) : std::max(guess, high / 2);
      guess = std::clamp(guess, std::max(low, alpha), std::min(high, beta) - 1);
      const int score = exceeds(board, BoundTable::key_of(board), guess);
      (score > guess ? low : high) = score;
    }
    return high <= alpha ? high : low;
  }

  // A lower bound above `alpha`, or an upper bound that is not. The side to move has no win in one.
  int exceeds(const Board& board, std::uint64_t key, int alpha) {
    count_node();
    const int empty = std::popcount(board.empty());
    const Bits safe = board.safe_cells();
    if (!safe) return -empty / 2;
    if (empty <= 2) return 0;
    if (-(empty - 2) / 2 > alpha) return -(empty - 2) / 2;
    int most = (empty - 1) / 2;
    if (most > alpha && alpha >= -1 && empty % 2 == 0) most = bound_by_claiming(board, most);
    if (most <= alpha) return most;
    if (std::has_single_bit(safe)) {
      const Board forced{board.theirs, board.mine | safe};
      return -exceeds(forced, BoundTable::key_of(forced), -alpha - 1);
    }
    BoundTable::Bounds known = table_.find(key);
    if (known.lower > alpha || known.upper <= alpha)
      return known.lower > alpha ? known.lower : known.upper;
    const int score = best_child(board, safe, alpha);
    (score > alpha ? known.lower : known.upper) = score;
    table_.store(key, known);
    return score;
  }

  int best_child(const Board& board, Bits safe, int alpha) {
    std::array<Child, kGrid.columns> storage;
    std::size_t count = 0;
    for (const int column : kCentreOutwards) {
      const Bits cell = safe & column_bits(column);
      if (!cell) continue;
      const Board next{board.theirs, board.mine | cell};
      const std::uint64_t key = BoundTable::key_of(next);
      table_.prefetch(key);
      const Child child{next, key, board.threats_after(cell)};
      std::size_t place = count++;
      for (; place > 0 && storage[place - 1].threats < child.threats; --place)
        storage[place] = storage[place - 1];
      storage[place] = child;
    }
    const std::span children(storage.data(), count);
    for (const Child& child : children) {
      if (const int least = -table_.find(child.key).upper; least > alpha) return least;
    }
    int best = -kGrid.cells();
    for (const Child& child : children) {
      best = std::max(best, -exceeds(child.board, child.key, -alpha - 1));
      if (best > alpha) break;
    }
    return best;
  }

  BoundTable table_;
};

}  // namespace

std::unique_ptr<Solver> make_solver(std::size_t table_bytes) {
  return std::make_unique<Connect4Solver>(table_bytes);
}

}  // namespace ludus::connect4
