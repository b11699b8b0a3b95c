#include "core/arena/self_play.h"

#include "core/arena/openings.h"
#include "core/arena/search_targets.h"
#include "core/util/assert.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {

void ActiveGame::play(Move move, const Analysis* analysis) {
  LUDUS_ASSERT(!is_over() && state->is_legal(move));
  if (analysis) add_targets(*analysis, move, 0, *record.mutable_search());
  if (analysis && analysis->has_value) resignation.note(state->to_move(), analysis->value);
  record.add_moves(number_of(move));
  line.moves.push_back(move);
  state->play(move);
}

SelfPlay::SelfPlay(const Game& game, const SelfPlaySettings& settings,
                   std::unique_ptr<SelfPlayer> player, std::uint64_t seed, std::int64_t games)
    : game_(game),
      settings_(settings),
      player_(std::move(player)),
      stream_(seed),
      unstarted_(games),
      rng_(seed),
      games_(player_->batches() ? settings.games_at_once : 1) {}

// A player that cannot vary its moves may be deterministic, so each of its games gets a random
// opening of the full length.
ActiveGame SelfPlay::new_game() {
  --unstarted_;
  const bool draws =
      settings_.teacher.empty() || (settings_.temperature > 0 && settings_.temperature_moves > 0);
  Line line{settings_.varied_starts > 0 && rng_.unit() < settings_.varied_starts
                ? game_.varied_start(rng_)
                : ""};
  auto state = game_.start(line.start);
  const int opening = player_->batches() && draws
                          ? static_cast<int>(rng_.below(settings_.random_opening + 1))
                          : std::max(settings_.random_opening, game_.traits().opening_moves);
  line.moves = play_random_moves(*state, opening, rng_);
  Record record = start_record(game_, line.start, line.moves);
  record.set_source(v1::SOURCE_SELF_PLAY);
  return {std::move(state),
          std::move(line),
          std::move(record),
          {settings_.resign, rng_},
          settings_.longest_game};
}

Record SelfPlay::finish(ActiveGame& active) {
  Record record = std::move(active.record);
  active.ruling ? record.set_result(result_of(*active.ruling))
                : finish_record(record, *active.state);
  moves_in_finished_ += record.search().values_size();
  drop_needless_targets(record);
  record.mutable_id()->set_stream(stream_);
  record.mutable_id()->set_sequence(finished_++);
  failures_in_a_row_ = 0;
  if (active.resignation.resigned()) {
    record.set_result(win_for(active.resignation.leader()));
  } else if (active.resignation.decided()) {
    ++resignations_.checked;
    record.set_resignation_was_wrong(record.result() != win_for(active.resignation.leader()));
    resignations_.wrong += record.resignation_was_wrong();
  }
  return record;
}

std::vector<Record> SelfPlay::advance(const Cancelled& cancelled) {
  for (std::optional<ActiveGame>& active : games_) {
    if (!active && unstarted_ > 0) active = new_game();
  }
  try {
    player_->advance(games_, rng_, cancelled);
  } catch (const Forfeit& failure) {
    for (std::optional<ActiveGame>& active : games_) active.reset();
    if (!cancelled || !cancelled()) note_failure(failure);
  }
  std::vector<Record> records;
  for (std::optional<ActiveGame>& active : games_) {
    if (!active || !active->is_over()) continue;
    records.push_back(finish(*active));
    active.reset();
  }
  return records;
}

std::uint64_t SelfPlay::moves_searched() const {
  std::uint64_t moves = moves_in_finished_;
  for (const auto& active : games_) moves += active ? active->record.search().values_size() : 0;
  return moves;
}

// If the teacher has never finished a game, the setting is wrong. Otherwise a restart of the actor
// may help.
void SelfPlay::note_failure(const Forfeit& failure) {
  constexpr int kMostFailuresInARow = 3;
  log::warn("the teacher's game is dropped: {}", failure.what());
  if (++failures_in_a_row_ < kMostFailuresInARow) return;
  const std::string message =
      fmt::format("the teacher {} broke down in {} games in a row: {}", quote(settings_.teacher),
                  failures_in_a_row_, failure.what());
  if (finished_ == 0) throw InputError("{}", message);
  throw std::runtime_error(message);
}

}  // namespace ludus
