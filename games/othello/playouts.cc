#include "core/search/uct/pattern_playouts.h"
#include "core/util/embed.h"
#include "games/othello/players.h"
#include "games/othello/position.h"

namespace ludus {
const EmbeddedFiles& shipped_patterns();  // NOLINT(misc-use-internal-linkage): generated
}

namespace ludus::othello {
namespace {

// A byte for each bit.
constexpr auto kSpread = [] {
  std::array<std::uint64_t, 256> rows{};
  for (std::uint64_t bits = 0; bits < 256; ++bits) {
    for (int i = 0; i < 8; ++i) rows[bits] |= (bits >> i & 1) << 8 * i;
  }
  return rows;
}();

std::array<std::uint8_t, 64> stones_of(const Board& board) {
  std::array<std::uint64_t, 8> rows{};
  for (int row = 0; row < 8; ++row)
    rows[row] = kSpread[board.mine >> 8 * row & 255] + 2 * kSpread[board.theirs >> 8 * row & 255];
  return std::bit_cast<std::array<std::uint8_t, 64>>(rows);
}

// `choose` gives a cell, from a board and its moves.
float play_to_the_end(const State& state, auto choose) {
  Board board = Position::of(state).board();
  float sign = sign_of(state.to_move());
  for (int passes = 0; passes < 2; sign = -sign) {
    const Bits moves = board.moves();
    passes = moves ? 0 : passes + 1;
    board = moves ? board.after(choose(board, moves)) : board.after_pass();
  }
  return sign * std::clamp(board.final_lead(), -1, 1);
}

class RandomPlayouts final : public Playouts {
 public:
  float play_out(State& state, Rng& rng) const override {
    return play_to_the_end(state, [&](const Board& /*board*/, Bits moves) {
      for (auto skip = rng.below(std::popcount(moves)); skip > 0; --skip) moves &= moves - 1;
      return std::countr_zero(moves);
    });
  }
};

class PatternPlayouts final : public patterns::PatternPlayouts {
 public:
  using patterns::PatternPlayouts::PatternPlayouts;

  // Roulette-wheel sampling.
  float play_out(State& state, Rng& rng) const override {
    return play_to_the_end(state, [&](const Board& board, Bits moves) {
      const auto stones = stones_of(board);
      std::array<float, 64> running_total;
      float total = 0;
      int count = 0;
      for (Bits left = moves; left; left &= left - 1)
        running_total[count++] = total += model().strength(stones, std::countr_zero(left));
      const float draw = total * static_cast<float>(rng.unit());
      for (int i = 0; i < count - 1 && running_total[i] < draw; ++i) moves &= moves - 1;
      return std::countr_zero(moves);
    });
  }
};

}  // namespace

std::shared_ptr<const Playouts> make_playouts(const std::string& knowledge) {
  if (knowledge.empty()) return std::make_shared<RandomPlayouts>();
  if (knowledge != "fixed" && knowledge != "annealed")
    return patterns::read_playouts<PatternPlayouts>(knowledge, kGrid);
  return std::make_shared<PatternPlayouts>(
      shipped_patterns().at("othello-" + knowledge + ".patterns"), kGrid);
}

}  // namespace ludus::othello
