#include "cli/arguments/preset.h"
#include "core/config/stage.h"
#include "games/catalog.h"
#include "learner/disk_forecast.h"
#include "learner/memory_need.h"
#include "learner/resumption.h"
#include "learner/validation.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

TEST(Limits, ARunStaysInTheLastStageThatFitsTheMemory) {
  Preset preset = cli::PresetArguments{"go9", {"device=cpu"}}.load(shipped_games());
  EXPECT_EQ(fit_stages(preset, game("go9"), 1e13), std::nullopt);
  EXPECT_THAT(fit_stages(preset, game("go9"), 4e9).value(), HasSubstr("before step 640000"));
  EXPECT_EQ(Stages(preset).at(1'000'000'000).filters, 96);
}

TEST(Limits, TheDiskFillsAtTheRateOfTheLogUnlessThatIsBounded) {
  const v1::DiskUse use = forecast_disk(1e6, Seconds(10), 5e6, 1e9, {}).value();
  EXPECT_EQ(use.seconds_until_full(), 10'000);
  EXPECT_THAT(warning_about(use).value(), HasSubstr("within a day"));
  EXPECT_EQ(warning_about(*forecast_disk(1e6, Seconds(10), 5e6, 1e12, {})), std::nullopt);
  EXPECT_FALSE(
      forecast_disk(1e6, Seconds(10), 5e6, 1e9, {.log_megabytes = 100})->has_seconds_until_full());
}

TEST(Limits, NoPresetDeletesAnything) {
  for (const std::string& name : cli::shipped_preset_names()) {
    const KeepSettings keep = cli::PresetArguments{name}.load(shipped_games()).keep;
    EXPECT_EQ(keep.models + keep.log_megabytes, 0) << name;
  }
}

TEST(WarmStart, HasItsOwnOrderAndTheSplitThatKeepsLikeGamesTogether) {
  const Scratch folder;
  ASSERT_EQ(Model::load("connect4", game("connect4")).split_rule, SplitRule::kExactMoves);
  const Checkpoint start =
      starting_point({}, game("connect4"), RunFolder(folder.path()), "connect4");
  EXPECT_EQ(start.model.split_rule, SplitRule::kLikeGames);
  EXPECT_NE(start.progress.order_seed(), 0);
}

// A model is measured on a game's value only if the game has a result, and the newest have none.
TEST(Validation, OfSelfPlayReachesBeyondTheLastFewGames) {
  const Scratch folder;
  const Game& go5 = game("go5");
  const Preset preset{.replay = {.held_out = 0.5, .validation_positions = 64}};
  ReplayBuffer store(folder / "log", go5, preset.replay);
  std::vector<Record> records;
  for (int seed = 0; seed < 400; ++seed) {
    records.push_back(random_game(go5, seed));
    if (seed >= 350) records.back().clear_result();
  }
  store.take(records);
  EXPECT_GT(validate({tiny_model(go5)}, store, ValidationSettings::of(preset), 1, {}, nullptr)[0]
                .value_mse(),
            0);
}

}  // namespace
}  // namespace ludus::test
