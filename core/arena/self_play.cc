#include "core/arena/self_play.h"

#include "core/arena/openings.h"
#include "core/arena/search_targets.h"

namespace ludus {
namespace {

// A resigned game is still played out, with this few visits a move, because its territory is worth
// learning.
constexpr int kVisitsAfterResigning = 2;

SearchParameters search_options(const SelfPlaySettings& settings) {
  SearchParameters options{.exploration = static_cast<float>(settings.exploration),
                           .score_weight = static_cast<float>(settings.score_weight),
                           .score_scale = static_cast<float>(settings.score_scale),
                           .dirichlet_alpha = static_cast<float>(settings.dirichlet_alpha),
                           .dirichlet_share = static_cast<float>(settings.dirichlet_share)};
  if (settings.root == "gumbel")
    options.gumbel = {settings.gumbel_moves, static_cast<float>(settings.gumbel_scale)};
  return options;
}

}  // namespace

SelfPlay::SelfPlay(const Game& game, const SelfPlaySettings& settings, std::uint64_t seed, std::int64_t games)
    : game_(game), settings_(settings), stream_(seed), unstarted_(games), rng_(seed) {
  const auto* solvable = dynamic_cast<const HasSolver*>(&game);
  if (solvable && settings.solver_nodes > 0) endgames_.emplace(*solvable);
  for (int i = 0; i < settings.games_at_once && unstarted_ > 0; ++i) games_.push_back(new_game());
}

SelfPlay::ActiveGame SelfPlay::new_game() {
  --unstarted_;
  const std::string start = draw_start(game_, settings_, rng_);
  const auto state = game_.start(start);
  const MoveList opening =
      play_random_moves(*state, static_cast<int>(rng_.below(settings_.random_opening + 1)), rng_);
  ActiveGame active{Mcts(*state, search_options(settings_), rng_()),
                    start_record(game_, start, opening),
                    ResignationTracker(settings_.resign, rng_)};
  active.record.set_source(v1::SOURCE_SELF_PLAY);
  active.search.start(settings_.visits);
  return active;
}

bool SelfPlay::make_move(ActiveGame& active) {
  const bool exploring = active.record.moves_size() < settings_.temperature_moves;
  play(active, active.search.analysis(exploring ? static_cast<float>(settings_.temperature) : 0));
  while (const std::optional<Analysis> solution = solve(active)) play(active, *solution);
  active.search.start(active.resignation.resigned() ? kVisitsAfterResigning : settings_.visits);
  return is_over(active);
}

std::optional<Analysis> SelfPlay::solve(const ActiveGame& active) {
  if (!endgames_ || is_over(active)) return std::nullopt;
  const auto nodes = static_cast<std::uint64_t>(settings_.solver_nodes) * settings_.visits;
  return endgames_->solve(active.search.state(), active.record.moves_size(), nodes, rng_);
}

void SelfPlay::play(ActiveGame& active, const Analysis& analysis) {
  if (!active.resignation.resigned()) {
    add_targets(analysis, analysis.move(), 0, *active.record.mutable_search());
    active.record.mutable_search()->add_surprises(surprise_of(analysis));
    active.resignation.note(active.search.state().to_move(), analysis.value);
    ++moves_searched_;
  }
  active.record.add_moves(number_of(analysis.move()));
  active.search.play(analysis.move());
}

bool SelfPlay::is_over(const ActiveGame& active) const {
  return active.search.state().outcome() || active.record.moves_size() >= settings_.longest_game;
}

Record SelfPlay::finish(ActiveGame& active) {
  Record record = std::move(active.record);
  finish_record(record, active.search.state());
  record.mutable_id()->set_stream(stream_);
  record.mutable_id()->set_sequence(finished_++);
  if (active.resignation.resigned()) {
    record.set_result(win_for(active.resignation.leader()));
  } else if (active.resignation.decided()) {
    ++resignations_.checked;
    record.set_resignation_was_wrong(record.result() != win_for(active.resignation.leader()));
    resignations_.wrong += record.resignation_was_wrong();
  }
  return record;
}

std::vector<Record> SelfPlay::advance(LeafEvaluator& evaluator) {
  std::vector<Record> records;
  for (ActiveGame& active : games_) {
    // A new game starts only in the next call, so that this loop ends even if the cache answers
    // everything.
    while (active.search.advance(evaluator)) {
      if (!make_move(active)) continue;
      records.push_back(finish(active));
      active.is_last = unstarted_ == 0;
      if (!active.is_last) active = new_game();
      break;
    }
  }
  evaluator.flush();
  std::erase_if(games_, [](const ActiveGame& active) { return active.is_last; });
  return records;
}

}  // namespace ludus
