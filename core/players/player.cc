#include "core/players/player.h"

#include <algorithm>

#include "core/util/random.h"

namespace ludus {
namespace {

class RandomPlayer final : public Player {
 public:
  explicit RandomPlayer(std::uint64_t seed) : rng_(seed) {}

  bool batches() const override { return true; }

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override {
    MoveList moves;
    question.state->legal_moves(moves);
    observer.narrow(moves);
    std::ranges::shuffle(moves, rng_);
    Analysis answer{.has_value = false};
    for (const Move move : moves) answer.candidates.push_back({move, 1.0F / moves.size()});
    return answer;
  }

 private:
  Rng rng_;
};

}  // namespace

std::vector<Analysis> Player::decide(std::span<const MoveRequest> questions,
                                     const Cancelled& cancelled) {
  std::vector<Analysis> answers;
  answers.reserve(questions.size());
  for (const MoveRequest& question : questions) answers.push_back(think(question, {cancelled}));
  return answers;
}

std::vector<std::string> name_line(const State& state, const Analysis::Candidate& candidate,
                                   const MoveNamer& name) {
  std::vector<std::string> names = {name(state, candidate.move)};
  const auto next = state.clone();
  next->play(candidate.move);
  for (const Move move : candidate.line) {
    names.push_back(name(*next, move));
    next->play(move);
  }
  return names;
}

std::unique_ptr<Player> make_random_player(std::uint64_t seed) {
  return std::make_unique<RandomPlayer>(seed);
}

}  // namespace ludus
