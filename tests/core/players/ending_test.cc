#include "core/players/ending.h"

#include "core/model/graph_builder.h"
#include "games/go/position.h"
#include "tests/games/go_boards.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

using Rows = std::vector<std::string_view>;

// A network whose ownership is the sign of the nearby stones' balance.
std::shared_ptr<const OwnershipPredictor> nearest_stones() {
  const Game& go = game("go5");
  Model model{&go, &go.encoding("classic")};
  const Shape board = model.encoding->layout().inputs[0].shape;
  GraphBuilder ops(model.graph);
  const LayerId input = model.graph.add({.name = "board", .shape = board});
  model.graph.heads = {{"ownership", HeadKind::kOwnership, ops.conv("near", input, 1, 5, false)},
                       {"policy", HeadKind::kPolicy, ops.dense("policy", input, 26)},
                       {"value", HeadKind::kValue, ops.dense("value", input, 1)}};
  model.randomize(1);
  std::vector<float>& weights = model.weights.at("near.weight").values;
  std::ranges::fill(weights, 0.0F);
  for (int tap = 0; tap < 25; ++tap) {
    weights[tap] = 4 * std::pow(4.0F, 4 - std::abs(tap / 5 - 2) - std::abs(tap % 5 - 2));
    weights[8 * 25 + tap] = -weights[tap];
  }
  return OwnershipPredictor::of(std::make_shared<Model>(model), Precision::kFp32, {});
}

class Endings : public testing::Test {
 protected:
  // Black is to move, and its search has chosen A1.
  std::string choice(const Rows& rows, float komi, bool after_pass, float value, float lead) const {
    go::Position state(go::Setup{board_of(rows), after_pass ? Side::kSecond : Side::kFirst, komi,
                                 go::Rules::parse("chinese")});
    if (after_pass) state.play(state.pass());
    Analysis analysis{.candidates = {{.move = state.parse_move("A1"), .lead = lead}},
                      .value = value};
    analysis.nodes = 100;
    end_as_people_do(state, predictor.get(), kUsualResignValue, {}, analysis);
    return analysis.resigns ? "resign" : state.name_of(analysis.move());
  }

  std::shared_ptr<const OwnershipPredictor> predictor = nearest_stones();
  Rows walls = {"..XO.", "..XO.", "..XO.", "..XO.", "..XO."};
  Rows open = {"..X.O", "..X.O", "..X.O", "..X.O", "..X.O"};
};

TEST_F(Endings, ANetworkPassesOnceTheBordersAreClosed) {
  for (const bool after_pass : {false, true}) {
    EXPECT_EQ(choice(walls, 0.5F, after_pass, 0.9F, 4.5F), "pass");
    EXPECT_EQ(choice(walls, 7.5F, after_pass, -0.9F, -2.5F), "pass");
  }
  EXPECT_EQ(choice(open, 0.5F, false, 0.9F, 9.5F), "A1");
}

TEST_F(Endings, ItPlaysOnIfTheCountWouldLoseAGameThatItExpectsToWin) {
  EXPECT_EQ(choice(walls, 7.5F, true, 0.9F, 6), "A1");
}

TEST_F(Endings, ItResignsOnlyALargeLossLateInTheGame) {
  EXPECT_EQ(choice(open, 20.5F, false, -0.99F, -12), "resign");
  EXPECT_EQ(choice(open, 20.5F, false, -0.9F, -12), "A1");
  EXPECT_EQ(choice(open, 10.5F, false, -0.99F, -1), "A1");
  EXPECT_EQ(choice({".....", ".O...", ".....", "...O.", "....."}, 0.5F, false, -0.99F, -20), "A1");
}

TEST_F(Endings, PlayoutsOnlyEverAnswerAPass) {
  predictor = nullptr;
  const Rows alive = {".XXO.", "XXXOO", ".XXO.", "XXXOO", ".XXO."};
  EXPECT_EQ(choice(alive, 0.5F, true, 0.9F, 4.5F), "pass");
  EXPECT_EQ(choice(alive, 0.5F, false, 0.9F, 4.5F), "A1");
}

}  // namespace
}  // namespace ludus::test
