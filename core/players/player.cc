#include "core/players/player.h"

#include <algorithm>

#include "core/util/random.h"

namespace ludus {
namespace {

class RandomPlayer final : public Player {
 public:
  explicit RandomPlayer(std::uint64_t seed) : rng_(seed) {}

  std::vector<Analysis> decide(std::span<const State* const> states,
                               const Cancelled& /*cancelled*/) override {
    std::vector<Analysis> answers;
    MoveList moves;
    for (const State* state : states) {
      state->legal_moves(moves);
      std::ranges::shuffle(moves, rng_);
      Analysis& answer = answers.emplace_back();
      for (const Move move : moves) answer.candidates.push_back({move, 1.0F / moves.size()});
    }
    return answers;
  }

 private:
  Rng rng_;
};

}  // namespace

std::unique_ptr<Player> make_random_player(std::uint64_t seed) {
  return std::make_unique<RandomPlayer>(seed);
}

}  // namespace ludus
