#include "actor/teacher.h"

#include <algorithm>

#include "actor/resignation.h"
#include "core/arena/openings.h"
#include "core/game/territory.h"
#include "core/search/mcts/runner.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr int kMostFailuresInARow = 3;

void add_targets(const Analysis& analysis, Move played, v1::SearchTargets& targets) {
  if (!analysis.has_value) targets.add_unvalued(targets.values_size());
  targets.add_values(analysis.value);
  targets.add_policy_sizes(played != analysis.move());
  if (played == analysis.move()) return;
  targets.add_policy_moves(number_of(analysis.move()));
  targets.add_policy_weights(1);
}

Move drawn_from_policy(const State& state, LeafEvaluator& evaluator, Rng& rng) {
  Mcts search(state, {}, rng());
  run_searches({&search, 1}, evaluator, 0);
  return search.analysis(/*temperature=*/1).move();
}

}  // namespace

// Search meets the positions after bad moves, which a teacher's own games never show, so some moves
// are deliberately not the teacher's.
Move Teacher::move_to_play(const State& state, Move best, LeafEvaluator* student) {
  if (rng_.unit() < settings_.teacher_slips) {
    MoveList moves;
    state.search_moves(moves);
    return rng_.pick(moves);
  }
  if (!student || rng_.unit() >= settings_.student_moves) return best;
  return drawn_from_policy(state, *student, rng_);
}

std::optional<Record> Teacher::play_game(const Cancelled& cancelled, LeafEvaluator* student) {
  const auto state = game_.start("");
  // A teacher may be deterministic, so every game gets a random opening of the full length.
  Line line{"",
            play_random_moves(
                *state, std::max(settings_.random_opening, game_.traits().opening_moves), rng_)};
  try {
    player_->new_game();
    Record record = play_out(std::move(line), *state, cancelled, student);
    if (cancelled()) return std::nullopt;
    record.set_source(v1::SOURCE_SELF_PLAY);
    record.mutable_id()->set_stream(stream_);
    record.mutable_id()->set_sequence(finished_++);
    failures_in_a_row_ = 0;
    return record;
  } catch (const Forfeit& failure) {
    if (!cancelled()) note_failure(failure);
    return std::nullopt;
  }
}

// If the teacher has never finished a game, the setting is wrong. Otherwise a restart of the actor
// may help.
void Teacher::note_failure(const Forfeit& failure) {
  log::warn("the teacher's game is dropped: {}", failure.what());
  if (++failures_in_a_row_ < kMostFailuresInARow) return;
  const std::string message =
      fmt::format("the teacher {} broke down in {} games in a row: {}", quote(settings_.teacher),
                  failures_in_a_row_, failure.what());
  if (finished_ == 0) throw InputError("{}", message);
  throw std::runtime_error(message);
}

Record Teacher::play_out(Line line, State& state, const Cancelled& cancelled,
                         LeafEvaluator* student) {
  Record record = start_record(game_, "", line.moves);
  std::optional<Outcome> ruling;
  ResignationTracker resignation(settings_.resign, rng_);
  try {
    while (!state.outcome() && record.moves_size() < settings_.longest_game && !ruling &&
           !cancelled()) {
      const Analysis analysis = player_->think({&state, &line}, {cancelled});
      if (analysis.has_value) resignation.note(state.to_move(), analysis.value);
      if (resignation.resigned()) ruling = Outcome{resignation.leader(), "resignation"};
      const Move move = move_to_play(state, analysis.move(), student);
      add_targets(analysis, move, *record.mutable_search());
      record.add_moves(number_of(move));
      line.moves.push_back(move);
      state.play(move);
    }
  } catch (const Forfeit& forfeit) {
    if (!forfeit.resigned) throw;
    ruling = Outcome{other(state.to_move()), "resignation"};
  }
  const Territory* territory = territory_of(state);
  const auto dead = state.outcome() && territory ? player_->dead_cells(line) : std::nullopt;
  if (dead && !dead->empty()) ruling = territory->count_without(*dead).outcome;
  ruling ? record.set_result(result_of(*ruling)) : finish_record(record, state);
  const v1::SearchTargets& search = record.search();
  if (search.unvalued_size() == search.values_size() && search.policy_moves().empty())
    record.clear_search();
  return record;
}

}  // namespace ludus
