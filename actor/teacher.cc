#include "actor/teacher.h"

#include <random>

#include "core/arena/openings.h"
#include "core/arena/search_targets.h"
#include "core/arena/self_play.h"
#include "core/game/territory.h"
#include "core/players/player_spec.h"
#include "core/search/mcts/runner.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr int kMostFailuresInARow = 3;

Move drawn_from_policy(const State& state, LeafEvaluator& evaluator, Rng& rng) {
  Mcts search(state, {}, rng());
  run_searches({&search, 1}, evaluator, 0);
  return search.analysis(/*temperature=*/1).move();
}

Move drawn_from_targets(const Analysis& analysis, double temperature, Rng& rng) {
  const float top = std::ranges::max(analysis.candidates, {}, &Analysis::Candidate::target).target;
  std::vector<double> weights;
  weights.reserve(analysis.candidates.size());
  for (const Analysis::Candidate& candidate : analysis.candidates)
    weights.push_back(std::pow(candidate.target / top, 1 / temperature));
  return analysis.candidates[std::discrete_distribution(weights.begin(), weights.end())(rng)].move;
}

}  // namespace

PlayerFactory parse_teacher(const std::string& text, const Game& game, const std::string& device) {
  return text.empty() ? nullptr
                      : parse_player(text, game, {{"labels", "true"}, {"device", device}});
}

std::vector<Record> Teacher::advance(const Cancelled& cancelled, LeafEvaluator* student) {
  std::vector<Record> records;
  try {
    if (lessons_.empty()) player_->new_game();
    while (std::ssize(lessons_) < (player_->batches() ? settings_.games_at_once : 1))
      lessons_.push_back(new_lesson());
    make_moves(cancelled, student);
    for (Lesson& lesson : lessons_) {
      if (is_over(lesson)) records.push_back(finish(lesson));
    }
    std::erase_if(lessons_, [&](const Lesson& lesson) { return is_over(lesson); });
  } catch (const Forfeit& failure) {
    lessons_.clear();
    if (!cancelled()) note_failure(failure);
  }
  return records;
}

// A teacher that cannot draw its moves may be deterministic, so each of its games gets a random
// opening of the full length.
Teacher::Lesson Teacher::new_lesson() {
  const bool draws =
      player_->batches() && settings_.temperature > 0 && settings_.temperature_moves > 0;
  const int opening = draws ? static_cast<int>(rng_.below(settings_.random_opening + 1))
                            : std::max(settings_.random_opening, game_.traits().opening_moves);
  Line line{draw_start(game_, settings_, rng_)};
  auto state = game_.start(line.start);
  line.moves = play_random_moves(*state, opening, rng_);
  Record record = start_record(game_, line.start, line.moves);
  return {std::move(state), std::move(line), std::move(record), {settings_.resign, rng_}};
}

bool Teacher::is_over(const Lesson& lesson) const {
  return lesson.ruling || lesson.state->outcome() ||
         std::ssize(lesson.line.moves) >= settings_.longest_game;
}

void Teacher::make_moves(const Cancelled& cancelled, LeafEvaluator* student) {
  std::vector<Lesson*> due;
  std::vector<MoveRequest> requests;
  for (Lesson& lesson : lessons_) {
    if (is_over(lesson)) continue;
    due.push_back(&lesson);
    requests.push_back({lesson.state.get(), &lesson.line});
  }
  try {
    const std::vector<Analysis> answers = player_->decide(requests, cancelled);
    if (cancelled()) return;
    for (std::size_t i = 0; i < due.size(); ++i) make_move(*due[i], answers[i], student);
  } catch (const Forfeit& forfeit) {
    // Only an engine resigns by itself, and it plays one game at a time.
    if (!forfeit.resigned) throw;
    due.front()->ruling = Outcome{other(due.front()->state->to_move()), "resignation"};
  }
}

void Teacher::make_move(Lesson& lesson, const Analysis& analysis, LeafEvaluator* student) {
  if (analysis.has_value) lesson.resignation.note(lesson.state->to_move(), analysis.value);
  if (lesson.resignation.resigned())
    lesson.ruling = Outcome{lesson.resignation.leader(), "resignation"};
  v1::SearchTargets& targets = *lesson.record.mutable_search();
  Move move = analysis.move();
  if (const std::optional<Move> other = deviation(*lesson.state, student)) {
    if (*other != move) targets.add_deviations(targets.values_size());
    move = *other;
  } else if (has_policy(analysis) && settings_.temperature > 0 &&
             std::ssize(lesson.line.moves) < settings_.temperature_moves) {
    move = drawn_from_targets(analysis, settings_.temperature, rng_);
  }
  add_targets(analysis, move, 0, targets);
  lesson.record.add_moves(number_of(move));
  lesson.line.moves.push_back(move);
  lesson.state->play(move);
}

// Search meets the positions after bad moves, which a teacher's own games never show, so some moves
// are deliberately not the teacher's.
std::optional<Move> Teacher::deviation(const State& state, LeafEvaluator* student) {
  if (rng_.unit() < settings_.teacher_slips) {
    MoveList moves;
    state.search_moves(moves);
    return rng_.pick(moves);
  }
  if (!student || rng_.unit() >= settings_.student_moves) return std::nullopt;
  return drawn_from_policy(state, *student, rng_);
}

Record Teacher::finish(Lesson& lesson) {
  const Territory* territory = territory_of(*lesson.state);
  const auto dead =
      lesson.state->outcome() && territory ? player_->dead_cells(lesson.line) : std::nullopt;
  if (dead && !dead->empty()) lesson.ruling = territory->count_without(*dead).outcome;
  Record record = std::move(lesson.record);
  lesson.ruling ? record.set_result(result_of(*lesson.ruling))
                : finish_record(record, *lesson.state);
  drop_needless_targets(record);
  record.set_source(v1::SOURCE_SELF_PLAY);
  record.mutable_id()->set_stream(stream_);
  record.mutable_id()->set_sequence(finished_++);
  failures_in_a_row_ = 0;
  return record;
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

void label(Record& record, const Game& game, Player& teacher, float played_weight,
           const Cancelled& cancelled) {
  constexpr std::size_t kPositionsAtOnce = 32;
  const MoveList moves = moves_in(record);
  const auto state = replay(game, record, static_cast<int>(record.opening_moves()));
  v1::SearchTargets targets;
  for (std::size_t first = record.opening_moves(); first < moves.size() && !cancelled();) {
    const std::size_t count = std::min(kPositionsAtOnce, moves.size() - first);
    std::vector<std::unique_ptr<State>> states;
    std::vector<Line> lines(count);
    std::vector<MoveRequest> requests;
    for (std::size_t i = 0; i < count; state->play(moves[first + i++])) {
      lines[i] = {record.start(), {moves.begin(), moves.begin() + first + i}};
      requests.push_back({states.emplace_back(state->clone()).get(), &lines[i]});
    }
    for (const Analysis& analysis : teacher.decide(requests, cancelled))
      add_targets(analysis, moves[first++], played_weight, targets);
  }
  *record.mutable_search() = std::move(targets);
  drop_needless_targets(record);
}

}  // namespace ludus
