#include "actor/self_play.h"
#include "cli/bench/bench.h"
#include "core/arena/openings.h"
#include "core/players/net_player.h"
#include "core/players/player_spec.h"
#include "core/util/threads.h"

namespace ludus::cli::bench {
namespace {

constexpr int kVisits = 800;

Json stages(const Effort& effort, Seconds time) {
  return {{"network_share", effort.network / time},
          {"encoding_share", effort.encoding / time},
          {"tree_and_rules_share", 1 - (effort.network + effort.encoding) / time},
          {"cache_hit_share", 1.0 * effort.cache_hits / (effort.cache_hits + effort.evaluations)},
          {"mean_batch", 1.0 * effort.evaluations / effort.batches}};
}

}  // namespace

// Each move has a new player, and so an empty cache.
Json search(const Subject& subject) {
  const Game& game = *subject.model->game;
  Rng rng(0);
  Effort effort;
  Seconds time{0};
  double visits = 0;
  int moves = 0;
  for (; time < subject.time; ++moves) {
    const auto state = game.start("");
    play_random_moves(*state, game.traits().grid.cells() / 6, rng);
    NetPlayer player(subject.model, {subject.precision, subject.threads}, {kVisits});
    player.new_game();
    player.take_effort();
    const Stopwatch clock;
    visits += player.decide_one(*state).nodes;
    time += clock.elapsed();
    effort += player.take_effort();
  }
  Json result = {{"visits_per_second", visits / time.count()},
                 {"move_ms", 1000 * time.count() / moves}};
  result.update(stages(effort, time));
  return result;
}

// Time runs from when the first game ends, so that all stages of the game are in play.
Json self_play(const Subject& subject) {
  std::atomic<double> rate = 0;
  Json shares;
  in_parallel(subject.threads, [&](int thread) {
    SelfPlay tables(*subject.model->game, subject.preset.self_play, thread);
    const auto evaluator = make_evaluator(subject.model, {subject.precision, 1, thread});
    for (const Stopwatch warm_up;
         tables.advance(*evaluator).empty() && warm_up.elapsed() < 3 * subject.time;) {
    }
    evaluator->take_effort();
    const std::uint64_t before = tables.moves_searched();
    const Stopwatch clock;
    while (clock.elapsed() < 2 * subject.time || tables.moves_searched() == before)
      tables.advance(*evaluator);
    rate += (tables.moves_searched() - before) / clock.elapsed().count();
    if (thread == 0) shares = stages(evaluator->take_effort(), clock.elapsed());
  });
  Json result = {{"positions_per_second", rate.load()}};
  result.update(shares);
  return result;
}

Json alpha_beta(const Subject& subject) {
  const Game& game = *subject.model->game;
  Json rows = Json::array();
  PlayerSpec spec("alphabeta");
  const PlayerFactory players = game.own_player(spec);
  if (!players) return rows;
  const auto player = players(0);
  const auto start = game.start("");
  player->new_game();
  const Stopwatch clock;
  player->think({.state = start.get(), .limits = {.time = subject.time}},
                {.progress = [&](const Analysis& found) {
                  rows.push_back({{"depth", found.depth},
                                  {"ms", 1000 * clock.elapsed().count()},
                                  {"nodes", found.nodes},
                                  {"table_hits", found.table_hits}});
                }});
  return rows;
}

}  // namespace ludus::cli::bench
