#include "actor/teacher.h"

#include <numeric>
#include <set>

#include "core/arena/self_play.h"
#include "core/data/batches.h"
#include "core/data/targets.h"
#include "core/game/territory.h"
#include "core/inference/ownership.h"
#include "tests/support/katago_network.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

bool never() { return false; }

class NetworkTeacher : public testing::Test {
 protected:
  PlayerFactory teacher(const std::string& keys) const {
    return parse_teacher("net:" + file.string() + ",precision=fp32," + keys, go,
                         DeviceChoice::kCpu);
  }

  const Game& go = game("go7");
  Scratch folder;
  Path file = folder.write("network", KataGoNetwork().bytes());
};

TEST_F(NetworkTeacher, LabelsAReplayedGameWithAllThatItsNetworkSays) {
  Record record = random_game(go, 1);
  const auto player = teacher("visits=0")(1);
  label(record, go, *player, 0.25F, never);
  check_record(go, record);
  const SharedModel model = std::make_shared<Model>(Model::load(file, go));
  for (const int ply : {0, 7, 40}) {
    const auto state = replay(go, record, ply);
    const Analysis analysis = player->decide_one(*state);
    EXPECT_NEAR(record.search().values(ply), analysis.value, 1e-4);
    const TerritoryTarget territory = territory_target(record, ply).value();
    EXPECT_NEAR(territory.lead, analysis.lead().value(), 1e-3);
    EXPECT_THAT(
        territory.owners,
        testing::Pointwise(testing::FloatNear(0.005),
                           OwnershipPredictor(model, Precision::kFp32, {}).predict(*state)));
    std::map<Move, float> policy;
    for (const auto& [move, weight] : policy_target(record, ply)) policy[move] += weight;
    for (const Analysis::Candidate& each : analysis.candidates) {
      EXPECT_NEAR(policy[each.move], 0.75 * each.prior + 0.25 * (each.move == move_at(record, ply)),
                  0.002);
    }

    const Batch batch = make_batch({Sample{record, ply}}, *model, {}, nullptr);
    EXPECT_FLOAT_EQ(batch.score[0] * 49, territory.lead);
    EXPECT_FLOAT_EQ(batch.ownership[3], sign_of(state->to_move()) * territory.owners[3]);
  }
}

TEST_F(NetworkTeacher, PlaysManyGamesAtOnceFromVariedStarts) {
  const SelfPlaySettings settings{.games_at_once = 16, .longest_game = 12, .varied_starts = 1};
  SelfPlay generator(go, settings, teacher_player(settings, teacher("visits=2")(1)), 1);
  std::vector<Record> games;
  while (games.size() < 16) std::ranges::move(generator.advance(), std::back_inserter(games));
  std::set<float> komis;
  std::set<std::string> rules;
  for (const Record& record : games) {
    check_record(go, record);
    EXPECT_EQ(record.search().surveyed_size(), record.moves_size());
    const auto start = go.start(record.start());
    komis.insert(territory_of(*start)->komi());
    rules.insert(territory_of(*start)->rules_name());
  }
  EXPECT_GT(komis.size(), 5);
  EXPECT_GT(rules.size(), 3);
}

// Ludus's own GTP engine speaks kata-genmove_analyze.
TEST_F(NetworkTeacher, AGtpEngineTeachesThroughItsAnalysis) {
  const std::string engine = "gtp:" + ludus_program().string() + " gtp -model " + file.string() +
                             " -override-config maxVisits=30";
  Record record = start_record(go, "rules=japanese", {Move(3), Move(24), Move(10)});
  record.clear_opening_moves();
  label(record, go, *parse_teacher(engine, go, DeviceChoice::kCpu)(1), 0, never);
  check_record(go, record);
  EXPECT_EQ(record.search().surveyed_size(), 3);
  EXPECT_EQ(record.search().unvalued_size(), 0);
  EXPECT_GT(policy_target(record, 2).size(), 1);
}

}  // namespace
}  // namespace ludus::test
