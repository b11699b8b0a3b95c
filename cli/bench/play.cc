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

// Alpha-beta plays by itself, as in an actor.
Json alphabeta_self_play(const Workload& workload) {
  const Game& game = *workload.model->game;
  const SelfPlaySettings& settings = workload.preset.self_play;
  const PlayerFactory players =
      player_of(workload.model, {{"visits", std::to_string(settings.visits)}});
  std::atomic<double> rate = 0;
  in_parallel(workload.threads, [&](int thread) {
    const auto player = players(0);
    Rng rng(thread);
    rate += rate_of(workload.time, [&] {
      const auto state = game.start("");
      play_random_moves(*state, settings.random_opening, rng);
      player->new_game();
      int moves = 0;
      for (; !state->outcome() && moves < settings.longest_game; ++moves)
        state->play(player->decide_one(*state).move());
      return moves;
    });
  });
  return {{"positions_per_second", rate.load()}};
}

}  // namespace

// Each move has a new player, and so an empty cache.
Json search(const Workload& workload) {
  if (workload.model->is_nnue()) return Json::array();
  const Game& game = *workload.model->game;
  Rng rng(0);
  EvaluationStats stats;
  Seconds time{0};
  double visits = 0;
  int moves = 0;
  for (; time < workload.time; ++moves) {
    const auto state = game.start("");
    play_random_moves(*state, game.traits().grid.cells() / 6, rng);
    NetPlayer player(workload.model, {workload.precision, workload.threads, {}, workload.device},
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

// Time runs from when the first game ends, so that all stages of the game are in play.
Json self_play(const Workload& workload) {
  if (workload.model->is_nnue()) return alphabeta_self_play(workload);
  std::atomic<double> rate = 0;
  Json shares;
  in_parallel(workload.threads, [&](int thread) {
    SelfPlay games(*workload.model->game, workload.preset.self_play, thread);
    const auto evaluator =
        make_evaluator(workload.model, {workload.precision, 1, thread, workload.device});
    for (const Stopwatch warm_up;
         games.advance(*evaluator).empty() && warm_up.elapsed() < 3 * workload.time;) {
    }
    evaluator->take_stats();
    const std::uint64_t before = games.moves_searched();
    const Stopwatch clock;
    while (clock.elapsed() < 2 * workload.time || games.moves_searched() == before)
      games.advance(*evaluator);
    rate += (games.moves_searched() - before) / clock.elapsed().count();
    if (thread == 0) shares = stages(evaluator->take_stats(), clock.elapsed());
  });
  Json result = {{"positions_per_second", rate.load()}};
  result.update(shares);
  return result;
}

Json alpha_beta(const Workload& workload) {
  const Game& game = *workload.model->game;
  Json rows = Json::array();
  PlayerSpec spec("alphabeta");
  if (workload.model->is_nnue()) spec.model = workload.model;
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
