#include "core/players/noisy_player.h"

#include "core/players/player_wrapper.h"
#include "core/util/random.h"

namespace ludus {
namespace {

class NoisyPlayer final : public PlayerWrapper {
 public:
  NoisyPlayer(double share, std::unique_ptr<Player> player, std::uint64_t seed)
      : PlayerWrapper(std::move(player)), share_(share), rng_(seed) {}

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override {
    return rng_.unit() < share_ ? random_move(*question.state, observer)
                                : inner().think(question, observer);
  }

  std::vector<Analysis> decide(std::span<const MoveRequest> questions,
                               const Cancelled& cancelled) override {
    std::vector<Analysis> answers(questions.size());
    std::vector<MoveRequest> to_search;
    for (std::size_t i = 0; i < questions.size(); ++i) {
      if (rng_.unit() < share_) {
        answers[i] = random_move(*questions[i].state, {});
      } else {
        to_search.push_back(questions[i]);
      }
    }
    std::vector<Analysis> searched = inner().decide(to_search, cancelled);
    for (auto next = searched.begin(); Analysis & answer : answers) {
      if (answer.candidates.empty()) answer = std::move(*next++);
    }
    return answers;
  }

 private:
  Analysis random_move(const State& state, const SearchObserver& observer) {
    MoveList moves;
    state.search_moves(moves);
    observer.narrow(moves);
    return Analysis::without_value(rng_.pick(moves));
  }

  double share_;
  Rng rng_;
};

}  // namespace

PlayerFactory with_random_moves(double share, PlayerFactory players) {
  return [share, players = std::move(players)](std::uint64_t seed) {
    return std::make_unique<NoisyPlayer>(share, players(seed), seed);
  };
}

}  // namespace ludus
