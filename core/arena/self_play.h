#pragma once

#include <utility>

#include "core/arena/endgames.h"
#include "core/arena/resignation.h"
#include "core/config/preset.h"
#include "core/records/record.h"
#include "core/search/mcts/mcts.h"
#include "core/inference/backend.h"
#include "core/model/model.h"

namespace ludus {

// The start position of a new game.
inline std::string draw_start(const Game& game, const SelfPlaySettings& settings, Rng& rng) {
  return settings.varied_starts > 0 && rng.unit() < settings.varied_starts ? game.varied_start(rng)
                                                                           : "";
}

// The heads that a model must run for self_play.score_weight to count. Ownership is learned from
// far fewer games than the score, so its count is the better lead.
inline ExtraHeads heads_for(const SelfPlaySettings& settings, const Model& model) {
  const bool leads = settings.score_weight > 0;
  const bool owners = !model.graph.layers_of(HeadKind::kOwnership).empty();
  return {.score = leads && !owners, .ownership = leads && owners};
}

// Many games in progress, which share one evaluator's batches. Use it from one thread.
class SelfPlay {
 public:
  // The seed is also the `stream` part of every game's id. It starts no more than `games`, so
  // that a caller who wants so many can wait for them all, and does not get just the short ones.
  SelfPlay(const Game& game, const SelfPlaySettings& settings, std::uint64_t seed,
           std::int64_t games = INT64_MAX);

  // Takes every game one batch further, and returns those that have ended. The evaluator may be
  // another one at each call.
  std::vector<Record> advance(LeafEvaluator& evaluator);

  // For the searches that start from now on.
  void use_visits(int visits) { settings_.visits = visits; }

  // Counts of the games that were searched to the end although one side would have resigned.
  struct Resignations {
    int checked = 0;
    int wrong = 0;
  };
  // Since the last call.
  Resignations take_resignations() { return std::exchange(resignations_, {}); }
  std::uint64_t moves_searched() const { return moves_searched_; }

 private:
  struct ActiveGame {
    Mcts search;
    Record record;
    ResignationTracker resignation;
    bool is_last = false;  // It has ended, and no game takes its place.
  };

  ActiveGame new_game();
  // Returns whether the game is over.
  bool make_move(ActiveGame& active);
  void play(ActiveGame& active, const Analysis& analysis);
  bool is_over(const ActiveGame& active) const;
  std::optional<Analysis> solve(const ActiveGame& active);
  Record finish(ActiveGame& active);

  const Game& game_;
  SelfPlaySettings settings_;
  std::uint64_t stream_;
  std::int64_t unstarted_;
  std::uint64_t finished_ = 0;
  std::uint64_t moves_searched_ = 0;
  Resignations resignations_;
  Rng rng_;
  std::optional<Endgames> endgames_;
  std::vector<ActiveGame> games_;
};

}  // namespace ludus
