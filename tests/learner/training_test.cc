#include "learner/training.h"

#include <set>

#include "core/data/batches.h"
#include "core/model/architecture.h"
#include "core/train/torch_module.h"
#include "core/util/error.h"
#include "learner/growth.h"
#include "learner/validation.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

class Learning : public testing::Test {
 protected:
  void add_games(int count, v1::Source source) {
    std::vector<Record> records;
    for (int i = 0; i < count; ++i)
      records.emplace_back(random_game(connect4, games_++)).set_source(source);
    store.take(records);
  }
  std::vector<Sample> next_samples() {
    std::vector<Sample> samples;
    for (const auto& [pool, position] :
         Sampler(store, Sampler::Settings::of(preset), progress).next_batch())
      samples.push_back(store.sample(pool, position));
    return samples;
  }
  Schedule schedule() const { return {Schedule::Settings::of(preset), std::nullopt}; }
  Checkpoint untrained() const { return {*tiny_model(connect4), tiny_model(connect4)->weights}; }

  const Game& connect4 = game("connect4");
  Scratch scratch;
  Preset preset{.name = "test",
                .replay = {.start_positions = 100, .min_window = 100, .held_out = 0.2},
                .training = {.threads = 1, .batch = 16}};
  ReplayBuffer store{scratch / "games.log", connect4, preset.replay};
  v1::Progress progress;

 private:
  int games_ = 0;
};

TEST_F(Learning, ReuseIsLimitedAndTheWaitIsExplained) {
  Sampler sampler(store, Sampler::Settings::of(preset), progress);
  EXPECT_EQ(sampler.shortage(), "waiting for self-play: 0 positions of 100");
  add_games(50, v1::SOURCE_SELF_PLAY);
  const std::uint64_t window = sampler.window();
  EXPECT_THAT(window,
              testing::AllOf(testing::Gt(100), testing::Lt(store.range(Pool::kSelfPlay).size())));
  std::size_t drawn = 0;
  while (!sampler.shortage()) drawn += sampler.next_batch().size();
  EXPECT_NEAR(drawn, preset.replay.reuse * window, 16);
}

TEST_F(Learning, AnEpochShowsEveryTrainingPositionOnceAcrossARestart) {
  preset.records.share = 1;
  add_games(40, v1::SOURCE_RECORDS);
  std::vector<Sample> samples;
  while (progress.epoch() == 0) std::ranges::move(next_samples(), std::back_inserter(samples));
  samples.resize(store.range(Pool::kRecords).size());
  std::set<std::pair<int, int>> distinct;
  std::set<int> games_in_first_batch;
  for (const Sample& sample : samples) {
    EXPECT_FALSE(Split(connect4, 0.2).holds_out(sample.record));
    distinct.emplace(sample.record.id().sequence(), sample.ply);
    if (distinct.size() <= 16)
      games_in_first_batch.insert(static_cast<int>(sample.record.id().sequence()));
  }
  EXPECT_EQ(distinct.size(), samples.size());
  EXPECT_GT(games_in_first_batch.size(), 8);
}

TEST_F(Learning, RecordsAndSelfPlayMixAtTheSetShare) {
  preset.records.share = 0.25;
  add_games(20, v1::SOURCE_RECORDS);
  add_games(20, v1::SOURCE_SELF_PLAY);
  const std::vector<Sample> batch = next_samples();
  EXPECT_EQ(std::ranges::count(batch, v1::SOURCE_RECORDS,
                               [](const Sample& sample) { return sample.record.source(); }),
            4);
}

TEST_F(Learning, ProgressCountsBatchesTakenAndNotThosePrepared) {
  preset.records.share = 1;
  add_games(40, v1::SOURCE_RECORDS);
  BatchLoader loader(store, preset, *tiny_model(connect4), progress);
  loader.take(progress);
  EXPECT_EQ(progress.epoch_offset(), 16);
  v1::Progress restarted = progress;
  EXPECT_EQ(BatchLoader(store, preset, *tiny_model(connect4), restarted).take(restarted).value,
            loader.take(progress).value);
}

TEST(ThreadBudget, FollowsTheBacklogWithinItsBounds) {
  ThreadBudget share(1, 8);
  const auto settle = [&](double backlog) {
    for (int step = 0; step < 200; ++step) share.threads_for(backlog);
    return share.threads_for(backlog);
  };
  EXPECT_EQ(settle(20), 1);
  EXPECT_EQ(settle(100), 8);
  EXPECT_EQ(settle(20), 8);
  EXPECT_EQ(settle(0), 1);
}

TEST_F(Learning, ValueTargetsAreForTheSideToMove) {
  Record record = games_in("1212121").at(0).record;
  const Batch plain =
      make_batch({{record, 5}, {record, 6}}, *tiny_model(connect4), {.value = {0.5}}, nullptr);
  EXPECT_THAT(plain.value, testing::ElementsAre(-1, 1));
  for (const float value : {0.F, 0.F, 0.F, 0.F, 0.F, 0.2F, 0.6F}) {
    record.mutable_search()->add_values(value);
    record.mutable_search()->add_policy_sizes(0);
  }
  EXPECT_FLOAT_EQ(
      make_batch({{record, 5}}, *tiny_model(connect4), {.value = {0.5}}, nullptr).value[0],
      0.5 * 0.2 - 0.25 * 0.6 - 0.25);
}

TEST_F(Learning, NoValueIsCarriedBackAcrossASlip) {
  Record record = games_in("1212121").at(0).record;
  v1::SearchTargets& search = *record.mutable_search();
  for (const float value : {0.F, 0.F, 0.F, 0.F, -0.2F, 0.6F, 1.F}) {
    search.add_values(value);
    search.add_policy_sizes(0);
  }
  // The teacher would have blocked the first column.
  search.set_policy_sizes(5, 1);
  search.add_policy_moves(0);
  search.add_policy_weights(1);
  EXPECT_THAT(make_batch({{record, 4}, {record, 5}, {record, 6}}, *tiny_model(connect4),
                         {.value = {0.5}}, nullptr)
                  .value,
              testing::Pointwise(testing::FloatEq(), {-0.4F, 0.6F, 1.F}));
}

TEST_F(Learning, LoweringReuseLeavesNoDebt) {
  add_games(50, v1::SOURCE_SELF_PLAY);
  for (Sampler sampler(store, Sampler::Settings::of(preset), progress); !sampler.shortage();)
    sampler.next_batch();
  preset.replay.reuse = 1;
  const Sampler resumed(store, Sampler::Settings::of(preset), progress);
  add_games(5, v1::SOURCE_SELF_PLAY);
  EXPECT_FALSE(resumed.shortage());
}

TEST_F(Learning, AMixedRunValidatesOnBothKindsOfGame) {
  preset.records.share = 0.25;
  preset.replay.validation_positions = 40;
  add_games(50, v1::SOURCE_RECORDS);
  EXPECT_EQ(
      validate({tiny_model(connect4)}, store, ValidationSettings::of(preset), 1)[0].positions(),
      10);
  add_games(50, v1::SOURCE_SELF_PLAY);
  EXPECT_EQ(
      validate({tiny_model(connect4)}, store, ValidationSettings::of(preset), 1)[0].positions(),
      40);
}

TEST_F(Learning, ValidationThroughLibTorchAsOnAGpuAgrees) {
  preset.precision = Precision::kFp32;
  add_games(50, v1::SOURCE_SELF_PLAY);
  const SharedModel model = tiny_model(connect4);
  const v1::Accuracy own = validate({model}, store, ValidationSettings::of(preset), 1)[0];
  const v1::Accuracy torch =
      validate({model}, store, ValidationSettings::of(preset), 1, {.provider = &torch_module()})[0];
  EXPECT_GT(own.positions(), 0);
  EXPECT_NEAR(torch.policy_loss(), own.policy_loss(), 1e-4);
  EXPECT_NEAR(torch.value_mse(), own.value_mse(), 1e-4);
}

TEST_F(Learning, LossesThatLagAreThoseOfTheStepBeforeUntilARestore) {
  add_games(50, v1::SOURCE_SELF_PLAY);
  const SharedModel model = tiny_model(connect4);
  const Batch batch = make_batch(next_samples(), *model, {}, nullptr);
  const auto prompt = make_trainer(model->graph, model->weights, {});
  const auto lagging = make_trainer(model->graph, model->weights, {.losses_lag = true});
  const float first = prompt->step(batch, 0.01F).policy;
  const float second = prompt->step(batch, 0.01F).policy;
  EXPECT_NE(first, second);
  for (const float expected : {first, first, second})
    EXPECT_EQ(lagging->step(batch, 0.01F).policy, expected);
  lagging->restore(model->weights);
  EXPECT_EQ(lagging->step(batch, 0.01F).policy, first);
}

TEST_F(Learning, APlateauIsSeenThoughTheHeldOutGamesKeepChanging) {
  preset.training.schedule = RateSchedule::kPlateau;
  preset.training.learning_rate = preset.training.min_rate = 0;
  preset.training.freeze_norm = true;
  add_games(50, v1::SOURCE_SELF_PLAY);
  Training training(preset, store, schedule(), untrained());
  for (int i = 0; i < 4; ++i) {
    add_games(30, v1::SOURCE_SELF_PLAY);
    training.step();
    training.checkpoint();
  }
  EXPECT_EQ(training.progress().halvings(), 1);
}

// Adam's first step moves a weight by the learning rate, if its bias is corrected.
TEST_F(Learning, WeightsThatJoinLateHaveTheirOwnCountOfSteps) {
  add_games(50, v1::SOURCE_SELF_PLAY);
  preset.training.optimizer = OptimizerKind::kAdam;
  const SharedModel model = tiny_model(connect4);
  Tensors state = model->weights;
  state["optimizer/steps"] = {{1}, {5000}};
  const auto trainer = make_trainer(model->graph, state, trainer_options(preset, 0));
  trainer->step(make_batch(next_samples(), *model, {}, nullptr), 0.01F);
  EXPECT_NEAR(std::abs(trainer->state().at("trained/stem.scale").values[0] -
                       state.at("stem.scale").values[0]),
              0.01, 1e-4);
}

TEST_F(Learning, EveryFlippedBitInACheckpointsHeaderIsCaughtOrHarmless) {
  const Checkpoint sound = untrained();
  const std::string bytes = sound.serialize();
  Rng rng(1);
  for (std::size_t at = 0; at < bytes.find("}}") + 2; at += 1 + rng.below(4)) {
    std::string damaged = bytes;
    damaged[at] = static_cast<char>(damaged[at] ^ 1 << rng.below(8));
    try {
      EXPECT_TRUE(Checkpoint::parse(damaged, connect4).serialize() == bytes) << at;
    } catch (const InputError&) {
      continue;
    }
  }
}

TEST_F(Learning, TheResultsOfRecordsMayCountForLess) {
  const Record replayed = games_in("1212121").at(0).record;
  Record played = replayed;
  played.set_source(v1::SOURCE_SELF_PLAY);
  preset.records.value_weight = 0.25;
  const Batch batch = make_batch({{replayed, 5}, {played, 5}}, *tiny_model(connect4),
                                 ExampleOptions::of(preset, connect4), nullptr);
  EXPECT_THAT(batch.value_weight, testing::ElementsAre(0.25, 1));
}

TEST_F(Learning, AResignedGoGameStillTeachesItsTerritory) {
  // Black's wall has two eyes already, and White's stone can never live.
  const Record record =
      games_in("(;SZ[5]KM[0.5]RE[B+R]AB[ba:be][ab][ad][da:de][eb][ed];W[cc];B[ca])").at(0).record;
  const Model model = Model::untrained(game("go5"), {.blocks = 1, .ownership = true}, 1);
  Rng rng(1);
  const Batch batch = make_batch({{record, 0}, {record, 1}}, model, {}, &rng);
  EXPECT_THAT(std::span(batch.ownership).first(25), testing::Each(-1));
  EXPECT_THAT(batch.score, testing::Pointwise(testing::FloatEq(), {-0.98F, 0.98F}));

  preset.records.share = 1;
  preset.replay.held_out = 0;
  ReplayBuffer games(scratch / "go.log", game("go5"), preset.replay);
  games.take({record});
  Training training(preset, games, schedule(), {model, model.weights});
  training.step();
  EXPECT_GT(training.status().losses().auxiliary(), 0);
}

TEST_F(Learning, DivergedWeightsAreNeverCheckpointed) {
  add_games(50, v1::SOURCE_SELF_PLAY);
  preset.training.learning_rate = 1e38;
  Training training(preset, store, schedule(), untrained());
  for (int i = 0; i < 3; ++i) training.step();
  const Checkpoint& checkpoint = training.checkpoint();
  EXPECT_TRUE(checkpoint.model.weights == untrained().model.weights);
  EXPECT_GT(checkpoint.progress.halvings(), 0);
}

TEST_F(Learning, StepsBetweenASnapshotAndItsAdoptionAreKept) {
  add_games(50, v1::SOURCE_SELF_PLAY);
  Training plain(preset, store, schedule(), untrained());
  Training overlapped(preset, store, schedule(), untrained());
  for (Training* training : {&plain, &overlapped}) training->step();
  const Tensors first = plain.checkpoint().model.weights;
  Training::Review review = overlapped.snapshot();
  for (Training* training : {&plain, &overlapped}) training->step();
  overlapped.examine(review);
  overlapped.adopt(review);
  EXPECT_EQ(review.checkpoint->model.weights, first);
  EXPECT_EQ(review.checkpoint->progress.step(), 1);
  EXPECT_EQ(overlapped.checkpoint().serialize(), plain.checkpoint().serialize());
}

TEST_F(Learning, TheNetworkGrowsWithoutChangingItsAnswers) {
  add_games(50, v1::SOURCE_SELF_PLAY);
  preset.network = {.blocks = 3, .filters = 8};
  preset.training.grow_steps = 2;
  const Model first = Model::untrained(connect4, network_at(preset, 0), 1);
  Training training(preset, store, schedule(), {first, first.weights});
  for (int i = 0; i < 2; ++i) training.step();
  const Checkpoint small = training.checkpoint();
  EXPECT_EQ(small.model.properties.network->blocks, 2);
  EXPECT_EQ(answers(grown(small, preset).value().model), answers(small.model));
  for (int i = 0; i < 10; ++i) training.step();
  const Checkpoint& large = training.checkpoint();
  EXPECT_NE(large.model.weights.at("block3.conv2.scale").values[0], 0);
  EXPECT_FALSE(grown(large, preset));
}

TEST_F(Learning, AShareOfEachBatchIsDrawnBySurprise) {
  std::vector<Record> records;
  for (int seed = 0; seed < 200; ++seed) {
    Record& record = records.emplace_back(random_game(connect4, seed));
    record.set_source(v1::SOURCE_SELF_PLAY);
    for (int ply = 0; ply < record.moves_size(); ++ply) {
      record.mutable_search()->add_values(0);
      record.mutable_search()->add_policy_sizes(0);
      record.mutable_search()->add_surprises(ply == 0 ? 2 : 0);
    }
  }
  store.take(records);
  preset.training.batch = 1000;
  const SharedModel model = tiny_model(connect4);
  const std::vector<float> start = make_batch({{records[0], 0}}, *model, {}, nullptr).inputs;
  const auto starts_drawn = [&](double surprise) {
    preset.replay.surprise = surprise;
    v1::Progress fresh;
    const Batch batch = BatchLoader(store, preset, *model, fresh).take(fresh);
    int count = 0;
    for (std::size_t at = 0; at < batch.inputs.size(); at += start.size())
      count += std::ranges::equal(start, std::span(batch.inputs).subspan(at, start.size()));
    return count;
  };
  const int usual = starts_drawn(0);
  EXPECT_LT(usual, 100);
  EXPECT_NEAR(starts_drawn(0.5), (1000 + usual) / 2.0, 50);
  EXPECT_EQ(starts_drawn(1), 1000);
}

TEST(Targets, APlyIsDrawnInProportionToItsSurprise) {
  Record record;
  record.set_opening_moves(4);
  EXPECT_EQ(ply_at_surprise(record, 0.5), std::nullopt);
  for (const float surprise : {0.0F, 1.0F, 0.0F, 3.0F})
    record.mutable_search()->add_surprises(surprise);
  EXPECT_EQ(ply_at_surprise(record, 0), 5);
  EXPECT_EQ(ply_at_surprise(record, 0.24), 5);
  EXPECT_EQ(ply_at_surprise(record, 0.25), 7);
  EXPECT_EQ(ply_at_surprise(record, 0.99), 7);
}

TEST_F(Learning, ANewStageTrainsAWiderNetworkOnLargerBatches) {
  add_games(50, v1::SOURCE_SELF_PLAY);
  preset.network = {.blocks = 1, .filters = 8};
  preset.training.stage_steps = 3;
  const Model first = Model::untrained(connect4, network_at(preset, 0), 1);
  Training training(preset, store, schedule(), {first, first.weights});
  for (int i = 0; i < 3; ++i) training.step();
  const std::uint64_t samples = training.checkpoint().progress.self_play_samples();
  for (int i = 0; i < 5; ++i) training.step();
  const Checkpoint& wider = training.checkpoint();
  EXPECT_EQ(wider.progress.self_play_samples() - samples, 5 * 2 * preset.training.batch);
  const Tensor& kernels = wider.model.weights.at("block1.conv1.weight");
  ASSERT_EQ(kernels.shape, (std::vector<std::int64_t>{16, 16, 3, 3}));
  // The first filter has learned to read the last of the new channels.
  EXPECT_NE(kernels.values[16 * 9 - 5], 0);
}

TEST_F(Learning, ADamagedCheckpointFallsBackToTheOneBefore) {
  add_games(50, v1::SOURCE_SELF_PLAY);
  const RunFolder folder(scratch.path());
  Training training(preset, store, schedule(), untrained());
  for (int i = 0; i < 2; ++i) {
    training.step();
    training.checkpoint().save(folder);
  }
  EXPECT_TRUE(Checkpoint::load(folder, connect4)->trainer_state ==
              training.checkpoint().trainer_state);
  EXPECT_EQ(Checkpoint::load(folder, connect4)->progress.self_play_samples(),
            training.progress().self_play_samples());
  resize_file(folder.checkpoint(), 1000);
  EXPECT_EQ(Checkpoint::load(folder, connect4)->progress.step(), 1);
}

TEST_F(Learning, ATimedRunCoolsDownAndAResumedOneIsWarmAgain) {
  progress.set_step(1000);
  const Schedule first(Schedule::Settings::of(preset), TimeLimit{0, 1000});
  EXPECT_EQ(first.learning_rate(progress, 100), preset.training.learning_rate);
  EXPECT_LT(first.learning_rate(progress, 975), preset.training.learning_rate / 10);
  EXPECT_FALSE(first.end(progress, 975));
  EXPECT_TRUE(first.end(progress, 990));
  EXPECT_EQ(
      Schedule(Schedule::Settings::of(preset), TimeLimit{2000, 3000}).learning_rate(progress, 2001),
      preset.training.learning_rate);
}

TEST_F(Learning, APlateauHalvesTheRateAndThenEndsTraining) {
  preset.records.share = 1;
  preset.training.schedule = RateSchedule::kPlateau;
  progress.set_step(1000);
  v1::Accuracy accuracy;
  accuracy.set_positions(10);
  accuracy.set_sample(5);
  for (int stale = 0; stale <= 10; ++stale) {
    EXPECT_FALSE(schedule().end(progress, 0));
    schedule().note_validation(accuracy, progress);
    EXPECT_EQ(schedule().learning_rate(progress, 0),
              preset.training.learning_rate / (1 << stale / 3));
  }
  EXPECT_THAT(schedule().end(progress, 0).value(), HasSubstr("10 validations"));
  progress.set_halvings(40);
  EXPECT_EQ(schedule().learning_rate(progress, 0), 1e-6);
}

TEST_F(Learning, ACosineRunsOverTheEpochsAndFineTuningStartsLow) {
  preset.records.share = 1;
  preset.training = {.learning_rate = 1e-3,
                     .min_rate = 2e-5,
                     .schedule = RateSchedule::kCosine,
                     .warmup_steps = 0,
                     .epochs = 10};
  progress.set_epoch_positions(100);
  progress.set_warm_start(true);
  EXPECT_DOUBLE_EQ(schedule().learning_rate(progress, 0), 1e-4);
  progress.set_warm_start(false);
  progress.set_epoch(5);
  EXPECT_DOUBLE_EQ(schedule().learning_rate(progress, 0), 5.1e-4);
  progress.set_epoch(10);
  EXPECT_TRUE(schedule().end(progress, 0));
}

}  // namespace
}  // namespace ludus::test
