#include "actor/self_play.h"

#include "core/arena/openings.h"

namespace ludus {
namespace {

// Smaller shares of a policy are not worth their bytes.
constexpr float kSmallestTarget = 0.001F;

// A resigned game is still played out, in haste, because its territory is worth learning.
constexpr int kVisitsInHaste = 2;

SearchOptions search_options(const SelfPlaySettings& settings) {
  SearchOptions options{.exploration = static_cast<float>(settings.exploration),
                        .dirichlet_alpha = static_cast<float>(settings.dirichlet_alpha),
                        .dirichlet_share = static_cast<float>(settings.dirichlet_share)};
  if (settings.root == "gumbel")
    options.gumbel = {settings.gumbel_moves, static_cast<float>(settings.gumbel_scale)};
  options.memory /= settings.games_at_once;
  return options;
}

void add_targets(const Analysis& analysis, v1::SearchTargets& targets) {
  const int before = targets.policy_moves_size();
  for (const Analysis::Candidate& candidate : analysis.candidates) {
    if (candidate.target < kSmallestTarget) continue;
    targets.add_policy_moves(number_of(candidate.move));
    targets.add_policy_weights(candidate.target);
  }
  targets.add_policy_sizes(targets.policy_moves_size() - before);
  targets.add_values(std::clamp(analysis.value, -1.0F, 1.0F));
}

}  // namespace

SelfPlay::SelfPlay(const Game& game, const SelfPlaySettings& settings, std::uint64_t seed)
    : game_(game), settings_(settings), stream_(seed), rng_(seed) {
  for (int i = 0; i < settings.games_at_once; ++i) tables_.push_back(new_table());
}

SelfPlay::Table SelfPlay::new_table() {
  const auto state = game_.start("");
  const MoveList opening =
      play_random_moves(*state, static_cast<int>(rng_.below(settings_.random_opening + 1)), rng_);
  Table table{Search(*state, search_options(settings_), rng_()), start_record(game_, "", opening),
              Lead(settings_.resign, rng_)};
  table.record.set_source(v1::SOURCE_SELF_PLAY);
  table.search.start(settings_.visits);
  return table;
}

bool SelfPlay::make_move(Table& table) {
  const bool exploring = table.record.moves_size() < settings_.temperature_moves;
  const Analysis analysis =
      table.search.analysis(exploring ? static_cast<float>(settings_.temperature) : 0);
  if (!table.lead.resigned()) {
    add_targets(analysis, *table.record.mutable_search());
    table.lead.note(table.search.state().to_move(), analysis.value);
    ++moves_searched_;
  }
  table.record.add_moves(number_of(analysis.move()));
  table.search.play(analysis.move());
  table.search.start(table.lead.resigned() ? kVisitsInHaste : settings_.visits);
  return table.search.state().outcome() || table.record.moves_size() >= settings_.longest_game;
}

Record SelfPlay::finish(Table& table) {
  Record record = std::move(table.record);
  finish_record(record, table.search.state());
  record.mutable_id()->set_stream(stream_);
  record.mutable_id()->set_sequence(finished_++);
  if (table.lead.resigned()) {
    record.set_result(win_for(table.lead.leader()));
  } else if (table.lead.decided()) {
    ++resignations_.checked;
    record.set_resignation_was_wrong(record.result() != win_for(table.lead.leader()));
    resignations_.wrong += record.resignation_was_wrong();
  }
  return record;
}

std::vector<Record> SelfPlay::advance(Evaluator& evaluator) {
  std::vector<Record> records;
  for (Table& table : tables_) {
    // A new game waits for the next batch, so that this ends even if the cache answers everything.
    while (table.search.advance(evaluator)) {
      if (!make_move(table)) continue;
      records.push_back(finish(table));
      table = new_table();
      break;
    }
  }
  evaluator.flush();
  return records;
}

}  // namespace ludus
