#include "core/players/noisy_player.h"

#include "core/util/random.h"

namespace ludus {
namespace {

class NoisyPlayer final : public Player {
 public:
  NoisyPlayer(double share, std::unique_ptr<Player> player, std::uint64_t seed)
      : share_(share), player_(std::move(player)), rng_(seed) {}

  bool batches() const override { return player_->batches(); }
  void new_game() override { player_->new_game(); }
  const OwnershipPredictor* ownership() const override { return player_->ownership(); }
  std::optional<std::vector<int>> dead_cells(const Line& game) override {
    return player_->dead_cells(game);
  }

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override {
    return rng_.unit() < share_ ? random_move(*question.state, observer)
                                : player_->think(question, observer);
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
    std::vector<Analysis> searched = player_->decide(to_search, cancelled);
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
  std::unique_ptr<Player> player_;
  Rng rng_;
};

}  // namespace

PlayerFactory with_random_moves(double share, PlayerFactory players) {
  return [share, players = std::move(players)](std::uint64_t seed) {
    return std::make_unique<NoisyPlayer>(share, players(seed), seed);
  };
}

}  // namespace ludus
