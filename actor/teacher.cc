#include "actor/teacher.h"

#include <algorithm>

#include "core/players/openings.h"
#include "core/util/log.h"

namespace ludus {

std::optional<Record> Teacher::play_game(const Cancelled& cancelled) {
  const auto state = game_.start("");
  // A teacher may always play alike, so every game needs its whole random opening.
  Line line{"",
            play_random_moves(
                *state, std::max(settings_.random_opening, game_.traits().opening_moves), rng_)};
  try {
    player_->new_game();
    Record record = play_out(std::move(line), *state, cancelled);
    if (cancelled()) return std::nullopt;
    record.set_source(v1::SOURCE_SELF_PLAY);
    record.mutable_id()->set_stream(stream_);
    record.mutable_id()->set_sequence(finished_++);
    return record;
  } catch (const Forfeit& forfeit) {
    log::warn("the teacher's game is dropped: {}", forfeit.what());
    return std::nullopt;
  }
}

Record Teacher::play_out(Line line, State& state, const Cancelled& cancelled) {
  Record record = start_record(game_, "", line.moves);
  bool gives_values = false;
  std::optional<Outcome> ruling;
  try {
    while (!state.outcome() && record.moves_size() < settings_.longest_game && !cancelled()) {
      const Analysis analysis = player_->think({&state, &line}, {cancelled});
      gives_values = gives_values || analysis.nodes > 0;
      record.mutable_search()->add_values(analysis.value);
      record.mutable_search()->add_policy_sizes(0);
      record.add_moves(number_of(analysis.move()));
      line.moves.push_back(analysis.move());
      state.play(analysis.move());
    }
  } catch (const Forfeit& forfeit) {
    if (!forfeit.resigned) throw;
    ruling = Outcome{other(state.to_move()), "resignation"};
  }
  const auto dead = state.outcome() && state.komi() ? player_->dead_cells(line) : std::nullopt;
  if (dead && !dead->empty()) ruling = state.outcome_without(*dead);
  ruling ? record.set_result(result_of(*ruling)) : finish_record(record, state);
  if (!gives_values) record.clear_search();
  return record;
}

}  // namespace ludus
