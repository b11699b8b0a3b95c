#include "core/util/text.h"
#include "tests/support/katago_network.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

using nlohmann::json;
using testing::ElementsAre;

class AnalysisProtocol : public testing::Test {
 protected:
  static json query(const json& fields) {
    json whole = {{"id", "q"},      {"boardXSize", 7}, {"boardYSize", 7},
                  {"rules", "aga"}, {"maxVisits", 20}, {"moves", json::array()}};
    whole.update(fields);
    return whole;
  }
  static json moves(std::string_view text) { return json::parse(text); }

  std::vector<json> answers(const std::vector<json>& lines, const char* config = "") const {
    std::string input;
    for (const json& line : lines)
      input += (line.is_string() ? line.get<std::string>() : line.dump()) + '\n';
    const Finished engine =
        run_ludus({"analysis", "-model", model, "-override-config", config}, input);
    EXPECT_EQ(engine.status, 0) << engine.err;
    std::vector<json> found;
    for (const std::string_view line : split(engine.out, "\n")) found.push_back(json::parse(line));
    return found;
  }

  static std::vector<json> each(const json& list, const char* key) {
    std::vector<json> values;
    for (const json& item : list) values.push_back(item.value(key, json()));
    return values;
  }

  Scratch folder;
  Path model = folder.write("network", KataGoNetwork().bytes());
};

TEST_F(AnalysisProtocol, AnswersEveryTurnUpToTheEndOfTheGame) {
  const std::vector<json> found =
      answers({query({{"moves", moves(R"([["B","D4"],["B","C3"],["W","pass"],["B","pass"]])")},
                      {"analyzeTurns", {0, 1, 2, 3, 4}},
                      {"includePolicy", true},
                      {"includeOwnership", true}})});
  ASSERT_THAT(each(found, "turnNumber"), testing::UnorderedElementsAre(0, 1, 2, 3, 4));
  for (const json& answer : found) {
    const int turn = answer["turnNumber"];
    EXPECT_EQ(answer["rootInfo"]["visits"], 20);
    EXPECT_EQ(answer["ownership"].size(), 49);
    EXPECT_EQ(std::ranges::count(answer["policy"].get<std::vector<double>>(), -1),
              std::min(turn, 2));
    EXPECT_EQ(answer["moveInfos"][0]["pv"][0], answer["moveInfos"][0]["move"]);
  }
}

TEST_F(AnalysisProtocol, ReportsFromTheSideThatIsAskedFor) {
  const auto from = [&](const char* side) {
    return answers({query({{"moves", moves(R"([["B","D4"]])")},
                           {"includeOwnership", true},
                           {"maxVisits", 1},
                           {"overrideSettings", {{"reportAnalysisWinratesAs", side}}}})})[0];
  };
  const json black = from("BLACK");
  const json mover = from("SIDETOMOVE");
  EXPECT_EQ(mover, from("WHITE"));
  EXPECT_NEAR(black["rootInfo"]["winrate"], 1 - mover["rootInfo"]["winrate"].get<double>(), 1e-5);
  EXPECT_EQ(black["rootInfo"]["scoreLead"], -mover["rootInfo"]["scoreLead"].get<double>());
  EXPECT_EQ(black["ownership"][3], -mover["ownership"][3].get<double>());
  EXPECT_NE(black["ownership"][3], 0);
}

TEST_F(AnalysisProtocol, KeepsToTheMovesThatAreAllowed) {
  const auto rule = [](const char* side, const json& points) {
    return json::array({{{"player", side}, {"moves", points}, {"untilDepth", 1}}});
  };
  const json answer = answers({query({{"allowMoves", rule("B", {"A1", "B2", "C3"})},
                                      {"avoidMoves", rule("B", json::array({"B2"}))},
                                      {"maxVisits", 100}})})[0];
  EXPECT_THAT(each(answer["moveInfos"], "move"), testing::UnorderedElementsAre("A1", "C3"));
}

TEST_F(AnalysisProtocol, ALongSearchReportsUntilItIsTerminatedAndThenPrioritiesDecide) {
  const json endless = query({{"id", "long"}, {"maxVisits", 1e9}, {"priority", 9}});
  const std::vector<json> found =
      answers({endless,
               query({{"id", "low"}}),
               query({{"id", "high"}, {"priority", 5}}),
               query({{"id", "dropped"}}),
               {{"id", "stop"}, {"action", "terminate"}, {"terminateId", "dropped"}},
               {{"id", "stop"}, {"action", "terminate"}, {"terminateId", "long"}}},
              "numAnalysisThreads=1");
  std::vector<json> ids = each(found, "id");
  EXPECT_EQ(std::erase(ids, "stop"), 2);
  ASSERT_THAT(ids, ElementsAre("dropped", "long", "high", "low"));
  EXPECT_EQ(found[0]["noResults"], true);

  const std::vector<json> reports = answers({query({{"maxVisits", 1e9},
                                                    {"reportDuringSearchEvery", 0.01},
                                                    {"overrideSettings", {{"maxTime", 1.5}}}})});
  EXPECT_EQ(reports.front()["isDuringSearch"], true);
  EXPECT_EQ(reports.back()["isDuringSearch"], false);
}

TEST_F(AnalysisProtocol, TakesTheFlagsThatOgatakGives) {
  const Finished engine =
      run_ludus({"analysis", "-model", model, "-quit-without-waiting", "-analysis-threads", "2"},
                query({{"maxVisits", 1e9}}).dump());
  EXPECT_EQ(engine.status, 0) << engine.err;
}

TEST_F(AnalysisProtocol, NamesTheFieldThatIsWrongAndGoesOn) {
  const std::vector<json> found =
      answers({"{not json", std::string(100'000, '['), query({{"boardXSize", 25}}),
               query({{"rules", "renju"}}), query({{"moves", moves(R"([["B","D4"],["W","D4"]])")}}),
               query({{"analyzeTurns", {1}}}), query({{"komi", "six"}}), query({{"colour", 1}})});
  EXPECT_THAT(each(found, "field"), ElementsAre(json(), json(), "boardXSize", "rules", "moves",
                                                "analyzeTurns", "komi", "colour", json()));
  EXPECT_THAT(found.at(4)["error"], HasSubstr("Illegal move 1"));
  EXPECT_TRUE(found.at(7).contains("warning"));
  EXPECT_TRUE(found.back().contains("moveInfos"));
}

TEST_F(AnalysisProtocol, EveryKindOfPlayerAnswersAfterTwoPasses) {
  const json ended = query(
      {{"moves", moves(R"([["B","D4"],["W","pass"],["B","pass"]])")}, {"includeOwnership", true}});
  const std::string own = folder.write("own", tiny_model(game("go7"))->serialize());
  for (const std::string& player : {"net:" + own, std::string("uct"), std::string("random")}) {
    const json answer = run_ludus({"analysis", "--player", player}, ended.dump()).json();
    EXPECT_EQ(answer["ownership"].size(), 49) << player << answer;
  }
}

}  // namespace
}  // namespace ludus::test
