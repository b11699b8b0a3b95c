#include "core/data/replay_buffer.h"

#include <set>

#include "core/data/sampler.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

class Store : public testing::Test {
 protected:
  std::vector<Record> games(int first, int end) const {
    std::vector<Record> records;
    for (int seed = first; seed < end; ++seed) records.push_back(random_game(connect4, seed));
    return records;
  }
  ReplayBuffer open(const ReplaySettings& settings = {}) const { return {log, connect4, settings}; }

  const Game& connect4 = game("connect4");
  Scratch folder;
  Path log = folder / "games.log";
};

TEST_F(Store, AGameSentAgainIsAcknowledgedAndStoredOnceEvenAfterARestart) {
  open().take(games(0, 10));
  EXPECT_EQ(open().take(games(5, 15)).stored_size(), 10);
  int stored = 0;
  GameLog(log, GameLog::Access::kRead).scan(0, [&](const Record& record, auto /*location*/) {
    EXPECT_EQ(record.id().sequence(), stored++);
  });
  EXPECT_EQ(stored, 15);
}

TEST_F(Store, ALogCutAtAnyByteKeepsItsWholeGamesAndTakesMore) {
  open().take(games(0, 2));
  const std::size_t two_games = file_size(log);
  open().take(games(2, 3));
  const std::string whole = content_of(log);
  for (std::size_t length = two_games; length < whole.size(); ++length) {
    folder.write("games.log", whole.substr(0, length));
    EXPECT_EQ(open().totals().games(), 2);
    open().take(games(2, 4));
    EXPECT_EQ(open().totals().games(), 4);
  }
}

TEST_F(Store, DamageInTheMiddleCostsOneGame) {
  open().take(games(0, 20));
  std::string bytes = content_of(log);
  bytes[bytes.size() / 2] ^= 0x10;
  folder.write("games.log", bytes);
  EXPECT_EQ(open().totals().games(), 19);
}

TEST_F(Store, ALogOfAnotherVersionIsLeftAlone) {
  folder.write("games.log", "ludus-games 2\n");
  EXPECT_THAT(complaint([&] { open(); }), HasSubstr("later version"));
}

TEST_F(Store, TheIndexOfSelfPlayIsBounded) {
  ReplayBuffer store = open({.max_window = 300, .held_out = 0});
  store.take(games(0, 100));
  const ReplayBuffer::Range range = store.range(Pool::kSelfPlay);
  EXPECT_EQ(range.end, store.totals().positions());
  EXPECT_THAT(range.size(), testing::AllOf(testing::Ge(300), testing::Lt(300 + 42)));
  const Sample last = store.sample(Pool::kSelfPlay, range.end - 1);
  EXPECT_EQ(last.record.id().sequence(), 99);
  EXPECT_EQ(last.ply, last.record.moves_size() - 1);
}

TEST_F(Store, PruningDropsOldSelfPlayAndKeepsRecordsCountsAndIds) {
  const ReplaySettings settings{.max_window = 300, .held_out = 0.2};
  ReplayBuffer store(log, connect4, settings, {.log_megabytes = 0.005});
  for (int first = 0; first < 1000; first += 5) {
    std::vector<Record> records = games(first, first + 5);
    if (first % 100 == 0) records[0].set_source(v1::SOURCE_RECORDS);
    store.take(records);
  }
  std::map<v1::Source, int> left;
  const GameLog::Scan scan =
      GameLog(log, GameLog::Access::kRead).scan(0, [&](const Record& record, auto /*location*/) {
        ++left[record.source()];
      });
  EXPECT_EQ(scan.damaged_bytes, 0);
  EXPECT_EQ(left[v1::SOURCE_RECORDS], 10);
  EXPECT_THAT(left[games(0, 1)[0].source()], testing::AllOf(testing::Gt(20), testing::Lt(200)));

  ReplayBuffer reopened = open(settings);
  reopened.take(games(0, 1000));
  EXPECT_EQ(reopened.totals().games(), 1000);
  EXPECT_EQ(reopened.totals().DebugString(), store.totals().DebugString());
  for (const Pool pool : {Pool::kSelfPlay, Pool::kSelfPlayHeldOut, Pool::kRecords}) {
    EXPECT_EQ(reopened.range(pool).end, store.range(pool).end);
    EXPECT_EQ(reopened.sample(pool, 0).record.id().sequence(),
              store.sample(pool, 0).record.id().sequence());
  }
}

TEST_F(Store, ALimitOnTheLogHoldsHoweverLargeTheWindowMayBe) {
  ReplayBuffer store(log, connect4, {.held_out = 0.2}, {.log_megabytes = 0.005});
  for (int first = 0; first < 1000; first += 5) store.take(games(first, first + 5));
  const ReplayBuffer::Range range = store.range(Pool::kSelfPlay);
  EXPECT_LT(range.size(), range.end / 4);
  EXPECT_GT(store.sample(Pool::kSelfPlay, 0).record.id().sequence(), 750);
}

TEST_F(Store, AnEpochAlsoGoesThroughTheRecordsThatArriveDuringIt) {
  std::vector<Record> records = games(0, 20);
  for (Record& record : records) record.set_source(v1::SOURCE_RECORDS);
  ReplayBuffer store = open({.held_out = 0});
  store.take({records.begin(), records.begin() + 5});
  const Preset preset{.records = {.share = 1}, .training = {.batch = 2}};
  v1::Progress progress;
  Sampler sampler(store, Sampler::Settings::of(preset), progress);
  std::set<std::uint64_t> seen;
  while (progress.epoch() == 0) {
    for (const Sampler::Pick& pick : sampler.next_batch()) seen.insert(pick.position);
    store.take(records);
  }
  EXPECT_EQ(seen.size(), store.range(Pool::kRecords).size());
}

TEST_F(Store, AGameAndItsDuplicateAreHeldOutTogether) {
  const Split split(connect4, 0.1);
  int held_out = 0;
  for (const Record& record : games(0, 1000)) {
    Record duplicate = record;
    duplicate.mutable_id()->set_stream(2);
    duplicate.mutable_first()->set_name("someone else");
    EXPECT_EQ(split.holds_out(duplicate), split.holds_out(record));
    held_out += split.holds_out(record);
  }
  EXPECT_NEAR(held_out, 100, 30);
}

TEST(Split, KeepsATurnedOrShortenedCopyWithItsGame) {
  for (const char* name : {"go9", "othello", "connect6", "connect4", "chess"}) {
    const Game& rules = game(name);
    const Split split(rules, 0.5);
    const Grid& grid = rules.traits().grid;
    std::set<bool> sides;
    for (int seed = 0; seed < 20; ++seed) {
      Record record = random_game(rules, seed);
      record.set_source(v1::SOURCE_RECORDS);
      Record copy = record;
      copy.mutable_moves()->Truncate(std::min(record.moves_size(), 20));
      // Half a turn, which mirrors Connect 4's columns.
      const std::uint32_t places = rules.name() == "connect4" ? grid.columns : grid.cells();
      for (std::uint32_t& move : *copy.mutable_moves()) {
        if (rules.name() != "chess" && move < places) move = places - 1 - move;
      }
      copy.set_played_out(false);
      check_record(rules, copy);
      EXPECT_EQ(split.holds_out(copy), split.holds_out(record)) << name;
      sides.insert(split.holds_out(record));
    }
    EXPECT_EQ(sides.size(), 2);
  }
}

TEST(Split, AModelOfTheFirstReleaseKeepsTheGamesThatItHeldOut) {
  const Model old =
      Model::load(Path(LUDUS_FIXTURES) / "version-1/model.safetensors", game("connect4"));
  EXPECT_EQ(Model::parse(old.serialize(), game("connect4")).split_rule, SplitRule::kExactMoves);
  EXPECT_EQ(Model::parse(tiny_model(game("go5"))->serialize(), game("go5")).split_rule,
            SplitRule::kLikeGames);
  const Record record = random_game(game("go5"), 1);
  EXPECT_EQ(Split(game("go5"), 0, SplitRule::kExactMoves).lot_of(record),
            Rng(hash_of_moves(record)).unit());
}

TEST(IdSet, AgreesWithAPlainSetAndMergesRuns) {
  IdSet ids;
  std::set<std::pair<int, int>> plain;
  Rng rng(1);
  for (int i = 0; i < 5000; ++i) {
    const std::pair<int, int> id(rng.below(3), rng.below(100));
    ASSERT_EQ(ids.insert(id.first, id.second), plain.insert(id).second);
  }
  EXPECT_EQ(ids.entries(), 3);
}

}  // namespace
}  // namespace ludus::test
