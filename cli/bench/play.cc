#include "cli/bench/bench.h"
#include "core/arena/openings.h"
#include "core/arena/self_play.h"
#include "core/players/net_player.h"
#include "core/players/own_players.h"
#include "core/players/player_spec.h"
#include "core/util/threads.h"

namespace ludus::cli::bench {
namespace {

constexpr int kVisits = 800;

Json stages(const EvaluationStats& stats, Seconds time) {
  return {{"network_share", stats.network / time},
          {"encoding_share", stats.encoding / time},
          {"tree_and_rules_share", 1 - (stats.network + stats.encoding) / time},
          {"cache_hit_share", 1.0 * stats.cache_hits / (stats.cache_hits + stats.evaluations)},
          {"mean_batch", 1.0 * stats.evaluations / stats.batches}};
}

// Its answers are noise that is made once.
class FreeBackend final : public Backend {
 public:
  explicit FreeBackend(RowSizes sizes) : sizes_(sizes) {}
  std::unique_ptr<InferenceBatch> make_batch(int capacity) const override {
    return std::make_unique<Batch>(sizes_, capacity);
  }

 private:
  struct Batch final : InferenceBatch {
    Batch(RowSizes row, int rows) : InferenceBatch(row, rows) {
      Rng rng(0);
      for (float& output : outputs(rows)) output = static_cast<float>(2 * rng.unit() - 1);
    }
    void run(int /*rows*/) override {}
  };

  RowSizes sizes_;
};

// Time runs from when the first game ends, so that all stages of the game are in play.
void warm_up(SelfPlay& games, const Workload& workload) {
  for (const Stopwatch clock; games.advance().empty() && clock.elapsed() < 3 * workload.time;) {
  }
  games.player().take_stats();
}

}  // namespace

double leaves_per_second(const Workload& workload) {
  const Model& model = *workload.model;
  const SelfPlaySettings& settings = workload.preset.self_play;
  const auto evaluator =
      std::make_shared<NetworkEvaluator>(*model.game, NetworkOptions{.symmetry_seed = 0});
  evaluator->use(*model.encoding,
                 std::make_shared<FreeBackend>(RowSizes::of(model, heads_for(settings, model))));
  SelfPlay games(*model.game, settings, tree_search_player(*model.game, settings, *evaluator), 0);
  warm_up(games, workload);
  return rate_of(2 * workload.time, [&] {
    games.advance();
    return games.player().take_stats().evaluations;
  });
}

// Each move has a new player, and so an empty cache.
Json search(const Workload& workload) {
  if (!workload.model->has_policy()) return Json::array();
  const Game& game = *workload.model->game;
  Rng rng(0);
  EvaluationStats stats;
  Seconds time{0};
  double visits = 0;
  int moves = 0;
  for (; time < workload.time; ++moves) {
    const auto state = game.start("");
    play_random_moves(*state, game.traits().grid.cells() / 6, rng);
    NetPlayer player({workload.model, {workload.precision, workload.threads, {}, workload.device}},
                     {{kVisits}});
    player.new_game();
    player.take_stats();
    const Stopwatch clock;
    visits += player.decide_one(*state).nodes;
    time += clock.elapsed();
    stats += player.take_stats();
  }
  Json result = {{"visits_per_second", visits / time.count()},
                 {"move_ms", 1000 * time.count() / moves}};
  result.update(stages(stats, time));
  return result;
}

Json self_play(const Workload& workload) {
  const SelfPlaySettings& settings = workload.preset.self_play;
  const auto evaluator = make_evaluator(
      workload.model, {.precision = workload.precision,
                       .symmetry_seed = 0,
                       .device = workload.device,
                       .extra = heads_for(settings, *workload.model),
                       .batch = std::clamp(settings.games_at_once * workload.threads, 512, 4096),
                       .cache_bytes = NetworkOptions::kUsualCacheBytes * workload.threads});
  std::atomic<double> rate = 0;
  Json result = {{"positions_per_second", 0}};
  in_parallel(workload.threads, [&](int thread) {
    SelfPlay games(*workload.model->game, settings,
                   self_player_of(workload.model, settings, *evaluator), thread);
    warm_up(games, workload);
    const std::uint64_t before = games.moves_searched();
    const Stopwatch clock;
    while (clock.elapsed() < 2 * workload.time || games.moves_searched() == before) games.advance();
    rate += (games.moves_searched() - before) / clock.elapsed().count();
    const EvaluationStats stats = games.player().take_stats();
    if (thread == 0 && stats.evaluations > 0) result.update(stages(stats, clock.elapsed()));
  });
  result["positions_per_second"] = rate.load();
  return result;
}

Json alpha_beta(const Workload& workload) {
  const Game& game = *workload.model->game;
  Json rows = Json::array();
  PlayerSpec spec("alphabeta");
  if (!workload.model->has_policy()) spec.model = workload.model;
  const PlayerFactory players = own_player_of(game, spec);
  if (!players) return rows;
  const auto player = players(0);
  const auto start = game.start("");
  player->new_game();
  const Stopwatch clock;
  player->think({.state = start.get(), .limits = {.time = workload.time}},
                {.progress = [&](const Analysis& found) {
                  rows.push_back({{"depth", found.depth},
                                  {"ms", 1000 * clock.elapsed().count()},
                                  {"nodes", found.nodes},
                                  {"table_hits", found.table_hits}});
                }});
  return rows;
}

}  // namespace ludus::cli::bench
