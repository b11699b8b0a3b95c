#include <fmt/core.h>

#include "core/records/reader.h"
#include "core/util/text.h"
#include "games/catalog.h"
#include "games/go/katago_rules.h"
#include "games/go/position.h"
#include "tests/games/go_boards.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

constexpr std::array kRuleSets = {"chinese", "japanese",    "korean",
                                  "aga",     "new-zealand", "tromp-taylor"};

std::string objection_after(const std::string& rules, const std::string& stones,
                            std::string_view moves, std::string_view point) {
  const auto state = position("go9", "rules=" + rules + ' ' + stones, moves);
  return std::string(go::Position::of(*state).objection(go::parse_point(point, 9)));
}

float margin_of(const char* rules, const std::vector<std::string_view>& rows,
                const std::vector<std::string_view>& moves = {"pass", "pass"}) {
  go::Position state(go::Setup{board_of(rows), Side::kFirst, 0, go::Rules::parse(rules)});
  play_written(state, moves);
  return state.outcome().value().margin.value();
}

TEST(GoRules, ReadBackFromTheirNotationAndFromKataGosJson) {
  for (const char* name : kRuleSets) {
    go::Rules rules = go::Rules::parse(name);
    EXPECT_EQ(rules.notation(), name);
    rules.name = {};
    EXPECT_EQ(go::Rules::parse(rules.notation()), rules) << name;
    EXPECT_EQ(go::Rules::parse(go::to_json(rules)), rules) << name;
  }
  EXPECT_EQ(go::Rules::parse("New Zealand"), go::Rules::parse("NZ"));
  EXPECT_THAT(complaint([] { go::Rules::parse("renju"); }), HasSubstr("unknown rules 'renju'"));
  EXPECT_THAT(complaint([] { go::Rules::parse(R"({"tax": "HALF"})"); }), HasSubstr("tax"));
}

TEST(GoRules, OnlyASuperkoForbidsATripleKo) {
  const std::string stones =
      "black=B9,A8,B7,G6,F5,G4,B3,A2,C2,B1 white=C9,B8,D8,C7,H6,G5,J5,H4,C3,D2,C1";
  for (const std::string rules : kRuleSets) {
    const bool is_simple = rules == "chinese" || rules == "japanese" || rules == "korean";
    EXPECT_EQ(objection_after(rules, stones, "C8 B2 H5 B8 C2", "G5"),
              is_simple ? "" : "it repeats an earlier position")
        << rules;
    EXPECT_EQ(objection_after(rules, stones, "C8", "B8"), "it retakes a ko");
  }
}

// Black gives two stones and takes one, which brings back the board with the other side to move.
TEST(GoRules, ASituationalSuperkoAllowsTheSameBoardWithTheOtherSideToMove) {
  EXPECT_EQ(objection_after("aga", "black=B1,C2,D1 white=A2,B2", "A1 C1", "B1"), "");
  EXPECT_EQ(objection_after("tromp-taylor", "black=B1,C2,D1 white=A2,B2", "A1 C1", "B1"),
            "it repeats an earlier position");
}

TEST(GoRules, SuicideTakesAChainButNeverASingleStone) {
  const std::string stones = "black=A1 white=B1,B2,A3,H1,J2";
  EXPECT_EQ(objection_after("chinese", stones, "", "A2"), "it is suicide");
  EXPECT_EQ(objection_after("new-zealand", stones, "", "J1"), "it is suicide");
  const auto state = position("go9", "rules=new-zealand " + stones, "A2");
  EXPECT_EQ(go::Position::of(*state).board().count(go::Stone::kBlack), 0);
  EXPECT_EQ(objection_after("tromp-taylor", "white=B1,B2,A3", "A1 pass", "A2"),
            "it repeats an earlier position");
}

TEST(GoRules, EachCompensatesForAHandicapInItsOwnWay) {
  for (const auto& [rules, points] : {std::pair("", 0),
                                      {"rules=chinese", 4},
                                      {"rules=aga", 3},
                                      {"rules=new-zealand", 0},
                                      {"rules=tromp-taylor", 0}}) {
    const auto state = position("go9", fmt::format("{} handicap=4 komi=0", rules), "pass pass");
    EXPECT_EQ(state->outcome()->margin, 81 - points) << rules;
  }
  EXPECT_EQ(position("go9", "rules=japanese handicap=4 komi=0", "pass pass")->outcome()->margin,
            77);
}

TEST(GoRules, TerritoryScoringCountsPrisonersAndChargesForNeedlessMoves) {
  const std::vector<std::string_view> walls = {"..XO.", "..XO.", "..XO.", "..XO.", "..XO."};
  EXPECT_EQ(margin_of("japanese", walls), 10 - 5);
  EXPECT_EQ(margin_of("japanese", walls, {"A1", "pass", "pass"}), 9 - 5);
  EXPECT_EQ(margin_of("chinese", walls, {"A1", "pass", "pass"}), 15 - 10);
  EXPECT_EQ(margin_of("japanese", walls, {"A2", "A1", "B1", "pass", "pass"}), 8 + 1 - 5);
}

TEST(GoRules, TheEyesOfASekiCountOnlyByArea) {
  const std::vector<std::string_view> seki = {".X.O.OO", "XXXOOOO", "XXXOOOO", "XXXOOOO",
                                              "XXXOOOO", "XXXOOOO", "XXXOOOO"};
  EXPECT_EQ(margin_of("chinese", seki), 20 - 28);
  EXPECT_EQ(margin_of("japanese", seki), 0);
}

TEST(GoRules, AGapInOneBorderMakesNoSekiOfAGroupWithTwoEyes) {
  const auto state =
      position("go9",
               "rules=japanese komi=0.5 black=B9,D9,A8,B8,C8,D8,D7,D6,A5,B5,C5,D5,D4,D3,D2,D1 "
               "white=E9,E8,E7,E6,E5,F5,G5,H5,J5,E4,E3,E1");
  EXPECT_THAT(territory_of(*state)->count_without({}).points, testing::ElementsAre(20, 16.5));
  EXPECT_THAT(territory_of(*state)->seki_cells({}), testing::IsEmpty());
}

TEST(GoRules, EachGroupPaysATaxAndTheFirstPassTakesTheButton) {
  const std::vector<std::string_view> split = {".XO.OX.", ".XO.OX.", ".XO.OX.", ".XO.OX.",
                                               ".XO.OX.", ".XO.OX.", ".XO.OX."};
  EXPECT_EQ(margin_of("stone-scoring", split), (28 - 4) - (21 - 2));
  EXPECT_EQ(margin_of("ancient-territory", split), (14 - 4) - (7 - 2));
  EXPECT_EQ(margin_of("aga-button", split, {"pass", "pass", "pass"}), 7.5);
  EXPECT_EQ(margin_of("aga-button", split, {"A1", "pass", "pass", "pass"}), 6.5);
  const auto taken = game("go9").start(position("go9", "rules=aga-button", "pass")->notation());
  play_written(*taken, {"pass", "pass"});
  EXPECT_EQ(taken->outcome()->margin, 0.5 - 7);
}

TEST(GoRules, APositionsNotationKeepsItsPrisonersAndCompensation) {
  Rng rng(1);
  MoveList moves;
  for (int round = 0; round < 100; ++round) {
    const auto state = game("go7").start(game("go7").varied_start(rng));
    for (int ply = 0; ply < 80 && !state->outcome(); ++ply) {
      state->legal_moves(moves);
      state->play(rng.pick(moves));
    }
    const auto again = game("go7").start(state->notation());
    ASSERT_EQ(territory_of(*again)->count_without({}).outcome.margin,
              territory_of(*state)->count_without({}).outcome.margin)
        << state->notation();
  }
}

TEST(GoRules, AreReadFromSgfAndWrittenBack) {
  const std::vector<FoundGame> found =
      games_in("(;SZ[9]RU[NZ]KM[7]AW[ba][bb][ac];B[aa];W[ee];B[ab])(;SZ[9]RU[house];B[aa])");
  ASSERT_FALSE(found.at(0).skip);
  EXPECT_THAT(found[0].record.start(), testing::StartsWith("rules=new-zealand"));
  EXPECT_EQ(found.at(1).skip->reason, "unknown rules");
  for (const std::string start :
       {"", "rules=japanese", "rules=aga komi=3", "rules=simple,area", "rules=aga-button",
        "rules=stone-scoring", "rules=simple,territory,tax-none"}) {
    Record record = start_record(game("go9"), start, {static_cast<Move>(0)});
    record.clear_opening_moves();
    const std::string text = writer_for(game("go9"), shipped_games()).write(record, game("go9"));
    EXPECT_EQ(games_in(text).at(0).record.start(), start) << text;
  }
}

}  // namespace
}  // namespace ludus::test
