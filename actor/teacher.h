#pragma once

#include "core/arena/resignation.h"
#include "core/config/preset.h"
#include "core/players/player.h"
#include "core/records/record.h"
#include "core/search/mcts/leaf_evaluator.h"
#include "core/util/random.h"

namespace ludus {

// As parse_player, for a player that is to report all that it thinks of a position. A network
// runs on `device`, unless the text names another.
PlayerFactory parse_teacher(const std::string& text, const Game& game, const std::string& device);

// Has a player, such as a large network or an outside engine, play itself. What it thinks of each
// position becomes the targets. Use it from one thread.
class Teacher {
 public:
  // The seed is also the `stream` part of every game's id.
  Teacher(const Game& game, SelfPlaySettings settings, const PlayerFactory& factory,
          std::uint64_t seed)
      : game_(game),
        settings_(std::move(settings)),
        player_(factory(seed)),
        stream_(seed),
        rng_(seed) {}

  // Makes a move in each game in progress, and returns those that have ended. The student, if there
  // is one, makes its share of the moves. A game in which the player breaks down is dropped, and it
  // throws if that keeps happening.
  std::vector<Record> advance(const Cancelled& cancelled, LeafEvaluator* student = nullptr);
  // Another player goes on with the games.
  void hand_over_to(const PlayerFactory& factory) { player_ = factory(rng_()); }

 private:
  struct Lesson {
    std::unique_ptr<State> state;
    Line line;
    Record record;
    ResignationTracker resignation;
    std::optional<Outcome> ruling{};
  };

  Lesson new_lesson();
  bool is_over(const Lesson& lesson) const;
  void make_moves(const Cancelled& cancelled, LeafEvaluator* student);
  void make_move(Lesson& lesson, const Analysis& analysis, LeafEvaluator* student);
  std::optional<Move> deviation(const State& state, LeafEvaluator* student);
  Record finish(Lesson& lesson);
  void note_failure(const Forfeit& failure);

  const Game& game_;
  SelfPlaySettings settings_;
  std::unique_ptr<Player> player_;
  std::uint64_t stream_;
  std::uint64_t finished_ = 0;
  int failures_in_a_row_ = 0;
  Rng rng_;
  std::vector<Lesson> lessons_;
};

// Adds the teacher's view of each position to a replayed game. Throws Forfeit.
void label(Record& record, const Game& game, Player& teacher, float played_weight,
           const Cancelled& cancelled);

}  // namespace ludus
