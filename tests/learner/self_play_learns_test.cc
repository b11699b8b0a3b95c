#include "core/arena/match.h"
#include "core/arena/self_play.h"
#include "core/players/player_spec.h"
#include "learner/training.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

// The share of the points that the bare network gets against a search with 20 random playouts.
double score_of(const SharedModel& model) {
  constexpr int kGames = 400;
  const Game& rules = *model->game;
  Match match(rules, player_of(model, {{"visits", "0"}}), parse_player("uct,visits=20", rules),
              {1, 1});
  RandomOpenings book(rules, 1);
  std::vector<Line> openings(kGames / 2);
  for (Line& opening : openings) opening = book.next();
  match.play(openings, kGames, {});
  const double score = (match.tally().wins + match.tally().draws / 2.0) / kGames;
  std::cout << "step " << model->step << " scores " << score << '\n';
  return score;
}

// The actor and the learner take turns on one thread, so that the run follows from its seed.
TEST(SelfPlayAndTraining, ASmallRunLearnsToBeatAFixedOpponent) {
  const Game& rules = game("connect4");
  const Preset preset{.name = "test",
                      .network = {.blocks = 2, .filters = 16},
                      .self_play = {.games_at_once = 32, .visits = 16, .random_opening = 4},
                      .replay = {.validation_positions = 64},
                      .training = {.threads = 1, .batch = 128}};
  const Scratch scratch;
  ReplayBuffer replay_buffer(scratch / "games.log", rules, preset.replay);
  SharedModel model = std::make_shared<Model>(Model::untrained(rules, preset.network, 1));
  EXPECT_LT(score_of(model), 0.3);

  Training training(preset, replay_buffer, {Schedule::Settings::of(preset), std::nullopt},
                    {*model, model->weights});
  const auto network = make_evaluator(model, {.precision = Precision::kAuto, .symmetry_seed = 1});
  SelfPlay games(rules, preset.self_play, self_player_of(model, preset.self_play, *network), 1);
  for (int step = 1; step <= 600; ++step) {
    for (std::vector<Record> records; training.shortage(); replay_buffer.take(records)) {
      for (records.clear(); records.size() < 32;)
        std::ranges::move(games.advance(), std::back_inserter(records));
    }
    training.step();
    if (step % 50 != 0) continue;
    model = std::make_shared<Model>(training.checkpoint().model);
    network->use(model, {});
  }
  EXPECT_GT(score_of(model), 0.6);
}

}  // namespace
}  // namespace ludus::test
