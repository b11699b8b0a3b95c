#include "core/patterns/patterns.h"
#include "core/util/embed.h"
#include "core/util/error.h"
#include "core/util/files.h"
#include "core/util/text.h"
#include "games/othello/players.h"
#include "games/othello/position.h"

namespace ludus {
const EmbeddedFiles& shipped_patterns();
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

class PatternPlayouts final : public Playouts {
 public:
  explicit PatternPlayouts(std::string_view text) : model_(patterns::from_text(text, kGrid)) {}

  // Roulette-wheel sampling.
  float play_out(State& state, Rng& rng) const override {
    return play_to_the_end(state, [&](const Board& board, Bits moves) {
      const auto stones = stones_of(board);
      std::array<float, 64> running_total;
      float total = 0;
      int count = 0;
      for (Bits left = moves; left; left &= left - 1)
        running_total[count++] = total += model_.strength(stones, std::countr_zero(left));
      const float draw = total * static_cast<float>(rng.unit());
      for (int i = 0; i < count - 1 && running_total[i] < draw; ++i) moves &= moves - 1;
      return std::countr_zero(moves);
    });
  }

  std::vector<float> priors(const State& state, const MoveList& moves) const override {
    const auto stones = stones_of(Position::of(state).board());
    std::vector<float> shares;
    shares.reserve(moves.size());
    float total = 0;
    for (const Move move : moves)
      total += shares.emplace_back(move == kPass ? 1 : model_.strength(stones, number_of(move)));
    for (float& share : shares) share /= total;
    return shares;
  }

 private:
  patterns::MoveModel model_;
};

}  // namespace

std::shared_ptr<const Playouts> make_playouts(const std::string& knowledge) {
  if (knowledge.empty()) return std::make_shared<RandomPlayouts>();
  if (knowledge == "fixed")
    return std::make_shared<PatternPlayouts>(shipped_patterns().at("othello-fixed.patterns"));
  if (knowledge == "annealed")
    return std::make_shared<PatternPlayouts>(shipped_patterns().at("othello-annealed.patterns"));
  const std::string text = read_file(knowledge, 64 << 20);
  return at_place(printable(knowledge), [&] { return std::make_shared<PatternPlayouts>(text); });
}

}  // namespace ludus::othello
