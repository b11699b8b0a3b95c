#include <algorithm>

#include "core/util/huge_array.h"
#include "games/othello/players.h"
#include "games/othello/position.h"

namespace ludus::othello {
namespace {

constexpr int kBeyondAnyScore = 65;
// With this few empty cells, neither sorting nor the table pays.
constexpr int kShallow = 6;
// From this many, a look at the evaluation sorts moves better than counting replies does.
constexpr int kDeep = 13;
constexpr std::array<Bits, 4> kQuadrants = {0x0f0f0f0f, 0xf0f0f0f0, 0x0f0f0f0f00000000,
                                            0xf0f0f0f000000000};

// A plain search of the evaluation, to sort moves by.
int glance(const Board& board, int depth, int alpha, int beta) {
  const Bits moves = depth > 0 ? board.moves() : 0;
  if (!moves) return evaluate(board);
  for (Bits left = moves; left && alpha < beta; left &= left - 1)
    alpha = std::max(alpha, -glance(board.after(std::countr_zero(left)), depth - 1, -beta, -alpha));
  return alpha;
}

// Lower is better for the side that has just moved.
int burden(const Board& next, int empties) {
  const Bits replies = next.moves();
  const int stats = 36 * (std::popcount(replies) + std::popcount(replies & kCorners)) +
                    4 * std::popcount(around(next.theirs) & next.empty()) -
                    8 * std::popcount(next.theirs & kCorners);
  return empties < kDeep
             ? stats
             : stats + glance(next, std::min(4, (empties - kDeep) / 3), -9999, 9999) / 2;
}

class EndgameSolver final : public Solver {
 public:
  explicit EndgameSolver(std::size_t table_bytes)
      : table_(std::bit_floor(table_bytes / sizeof(Entry))) {}

  MoveList ordered_moves(const State& state) override {
    const Board& board = Position::of(state).board();
    MoveList moves;
    Children storage;
    for (const Child& child : sorted_children(board, board.moves(), -1, storage))
      moves.push_back(static_cast<Move>(child.cell));
    if (moves.empty()) moves.push_back(kPass);
    return moves;
  }

  int solve(const State& state) override {
    return narrow(Position::of(state).board(), -kBeyondAnyScore, kBeyondAnyScore);
  }

  int solve_move(const State& state, Move move, int alpha, int beta) override {
    const Board& board = Position::of(state).board();
    return -narrow(move == kPass ? board.after_pass() : board.after(number_of(move)), -beta,
                   -alpha);
  }

 private:
  struct Entry {
    Bits mine, theirs;
    std::int8_t lower, upper, cell;
  };
  struct Child {
    Board board;
    int cell;
    int burden;
  };
  using Children = std::array<Child, 64>;

  // Null windows, each at the bound that the last one gave.
  int narrow(const Board& board, int alpha, int beta) {
    int low = -64;
    int high = 64;
    for (int guess = evaluate(board) / 40; low < high && low < beta && high > alpha;) {
      const int test = std::clamp(guess, std::max(low, alpha), std::min(high, beta) - 1);
      guess = exceeds(board, test);
      (guess > test ? low : high) = guess;
    }
    return high <= alpha ? high : low;
  }

  Entry& entry_of(const Board& board) const {
    return table_[mix(board.mine * 0x9e3779b97f4a7c15 + board.theirs) & (table_.size() - 1)];
  }

  static bool holds(const Entry& entry, const Board& board) {
    return entry.mine == board.mine && entry.theirs == board.theirs;
  }

  std::span<Child> sorted_children(const Board& board, Bits moves, int first,
                                   Children& storage) const {
    const int empties = std::popcount(board.empty());
    std::size_t count = 0;
    for (; moves; moves &= moves - 1) {
      const int cell = std::countr_zero(moves);
      const Board next = board.after(cell);
      if (empties > kShallow + 1) __builtin_prefetch(&entry_of(next));
      const Child child{next, cell, cell == first ? INT32_MIN : burden(next, empties)};
      std::size_t place = count++;
      for (; place > 0 && storage[place - 1].burden > child.burden; --place)
        storage[place] = storage[place - 1];
      storage[place] = child;
    }
    return {storage.data(), count};
  }

  // A lower bound above `alpha`, or an upper bound that is not.
  int exceeds(const Board& board, int alpha) {
    if (std::popcount(board.empty()) <= kShallow) return exceeds_shallow(board, alpha, false);
    count_node();
    if (64 - 2 * std::popcount(board.theirs) <= alpha) {
      if (const int most = 64 - 2 * std::popcount(anchored(board.theirs)); most <= alpha)
        return most;
    }
    const Bits moves = board.moves();
    if (!moves)
      return board.after_pass().moves() ? -exceeds(board.after_pass(), -alpha - 1)
                                        : board.final_lead();
    Entry known = holds(entry_of(board), board) ? entry_of(board)
                                                : Entry{board.mine, board.theirs, -64, 64, -1};
    if (known.lower > alpha || known.upper <= alpha)
      return known.lower > alpha ? known.lower : known.upper;
    int best = -kBeyondAnyScore;
    Children storage;
    for (const Child& child : sorted_children(board, moves, known.cell, storage)) {
      best = std::max(best, -exceeds(child.board, -alpha - 1));
      if (best <= alpha) continue;
      known.cell = static_cast<std::int8_t>(child.cell);
      break;
    }
    (best > alpha ? known.lower : known.upper) = static_cast<std::int8_t>(best);
    entry_of(board) = known;
    return best;
  }

  // Cells in a quadrant with an odd number of empty ones go first: the mover can make the last move
  // there.
  int exceeds_shallow(const Board& board, int alpha, bool after_pass) {
    count_node();
    const Bits empty = board.empty();
    if (!empty) return 2 * std::popcount(board.mine) - 64;
    Bits odd = 0;
    for (const Bits quadrant : kQuadrants)
      odd |= std::popcount(empty & quadrant) % 2 == 1 ? quadrant : 0;
    int best = -kBeyondAnyScore;
    const Bits candidates = empty & around(board.theirs);
    for (Bits left : {candidates & odd, candidates & ~odd}) {
      for (; left && best <= alpha; left &= left - 1) {
        const Board next = board.after(std::countr_zero(left));
        if (next.mine != board.theirs)
          best = std::max(best, -exceeds_shallow(next, -alpha - 1, false));
      }
    }
    if (best > -kBeyondAnyScore) return best;
    return after_pass ? board.final_lead() : -exceeds_shallow(board.after_pass(), -alpha - 1, true);
  }

  HugeArray<Entry> table_;
};

}  // namespace

std::unique_ptr<Solver> make_solver(std::size_t table_bytes) {
  return std::make_unique<EndgameSolver>(table_bytes);
}

}  // namespace ludus::othello
