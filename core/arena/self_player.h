// The players that can make self-play's moves.
#pragma once

#include "core/arena/resignation.h"
#include "core/config/preset.h"
#include "core/players/player.h"
#include "core/records/record.h"
#include "core/search/mcts/network_evaluator.h"

namespace ludus {

// A game of self-play in progress.
struct ActiveGame {
  std::unique_ptr<State> state;
  Line line;
  Record record;
  ResignationTracker resignation;
  int longest;
  std::optional<Outcome> ruling{};  // An ending that the rules do not give.

  bool is_new() const { return line.moves.size() == record.opening_moves(); }
  bool is_over() const {
    return ruling || state->outcome() || (!is_new() && std::ssize(line.moves) >= longest);
  }
  // The analysis, if there is one, becomes the position's targets.
  void play(Move move, const Analysis* analysis);
};

// A game keeps its place until it is over.
using ActiveGames = std::span<std::optional<ActiveGame>>;

// Plays both sides of one or more games. Use it from one thread.
class SelfPlayer {
 public:
  virtual ~SelfPlayer() = default;
  // Whether it plays many games at once, and can vary its moves by chance.
  virtual bool batches() const { return true; }
  // Takes each game a move or a batch further. May throw Forfeit.
  virtual void advance(ActiveGames games, Rng& rng, const Cancelled& cancelled) = 0;
  // A run has a new model, whose searches should have so many visits.
  virtual void follow(const SharedModel& model, int visits) = 0;
  // Since the last call.
  virtual EvaluationStats take_stats() { return {}; }
};

// The heads that a model must run for self_play.score_weight to count. Ownership is learned from
// far fewer games than the score, so its count is the better lead.
inline ExtraHeads heads_for(const SelfPlaySettings& settings, const Model& model) {
  const bool leads = settings.score_weight > 0;
  const bool owners = !model.graph.layers_of(HeadKind::kOwnership).empty();
  return {.score = leads && !owners, .ownership = leads && owners};
}

// Searches a tree in each game. The games are dealt out among the evaluators, so that it searches
// some while a device evaluates the others.
std::unique_ptr<SelfPlayer> tree_search_player(const Game& game, const SelfPlaySettings& settings,
                                               LeafEvaluators evaluators);
inline std::unique_ptr<SelfPlayer> tree_search_player(const Game& game,
                                                      const SelfPlaySettings& settings,
                                                      NetworkEvaluator& evaluator) {
  return tree_search_player(game, settings, evaluator.connect(evaluator.batches_in_flight()));
}

// Asks a player, such as a large network or an outside engine, what it thinks of each position. The
// student, if there is one, makes its share of the moves.
std::unique_ptr<SelfPlayer> teacher_player(const SelfPlaySettings& settings,
                                           std::unique_ptr<Player> teacher,
                                           std::unique_ptr<LeafEvaluator> student = nullptr);

// The search that the model is made for. The evaluator must be given each model that it follows.
std::unique_ptr<SelfPlayer> self_player_of(const SharedModel& model,
                                           const SelfPlaySettings& settings,
                                           NetworkEvaluator& evaluator);

}  // namespace ludus
