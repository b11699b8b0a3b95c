#include <fmt/core.h>

#include <set>

#include "core/util/proto_json.h"
#include "games/catalog.h"
#include "gateway/service/play_handler.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

using testing::ElementsAre;

class PlayService : public testing::Test {
 protected:
  template <typename Request>
  static Request request(const std::string& name, const std::string& start, std::string_view moves,
                         std::string_view more = "{}") {
    Request made;
    from_json_text(more, made);
    made.mutable_position()->set_game(name);
    made.mutable_position()->set_start(start);
    for (const std::string_view move : game(name).split_moves(moves))
      made.mutable_position()->add_moves(std::string(move));
    return made;
  }

  v1::GetStateResponse state(const std::string& name, const std::string& start,
                             std::string_view moves, std::string_view more = "{}") const {
    return play.answer(request<v1::GetStateRequest>(name, start, moves, more));
  }

  v1::ChooseMoveResponse choose(const std::string& name, const std::string& start,
                                std::string_view moves, std::string_view more) {
    return play.admit(request<v1::ChooseMoveRequest>(name, start, moves, more)).choose_move({});
  }

  v1::ReadRecordResponse read(const std::string& content) const {
    v1::ReadRecordRequest file;
    file.set_content(content);
    return play.answer(file);
  }

  void serve_shipped(const std::string& name, const std::string& model) {
    play.directory().serve(std::make_shared<Model>(Model::load(model, game(name))), model, "1");
  }

  PlayHandler play{shipped_games(), {.max_searches = 16}, {.threads = 2}};
};

// Black has the left of a 7×7 board, with a dead white stone at A4 in it.
constexpr const char* kSettled =
    "komi=0.5 black=D1,D2,D3,D4,D5,D6,D7,C1,C3,C5,C7,B2,B3,B4,B5,B6,A2,A6 "
    "white=E1,E2,E3,E4,E5,E6,E7,F2,F4,F6,G2,G4,G6,A4";

TEST_F(PlayService, TellsCapturesChecksAndPromotions) {
  const auto chess = state("chess", "r3k3/1P6/8/3pP3/8/8/8/4K3 w - d6", "exd6 Kd8 bxa8=R");
  EXPECT_EQ(chess.sides(0).captured().at("pawn"), 1);
  EXPECT_EQ(chess.sides(0).captured().at("rook"), 1);
  EXPECT_TRUE(chess.sides(1).captured().empty());
  EXPECT_EQ(chess.history(2).label(), "bxa8=R+");
  EXPECT_EQ(chess.history(2).promotion(), "rook");
  EXPECT_THAT(chess.highlights(), ElementsAre(3));
  EXPECT_EQ(state("go9", "", "A2 A1 B1").sides(0).captured().at("stone"), 1);
  const auto othello = state("othello", "", "f5");
  EXPECT_TRUE(othello.sides(0).captured().empty());
  EXPECT_EQ(othello.sides(0).pieces(), 4);
  EXPECT_THAT(state("connect4", "", "1212121").highlights(), ElementsAre(35, 28, 21, 14));
}

TEST_F(PlayService, CountsGoWithoutItsDeadStones) {
  const auto counted = state("go7", kSettled, "pass pass");
  EXPECT_THAT(counted.end().dead_cells(), ElementsAre(21));
  EXPECT_EQ(counted.sides(0).points(), 28);
  EXPECT_EQ(counted.sides(1).points(), 21.5);
  EXPECT_EQ(counted.end().margin(), 6.5);
  const auto disputed = state("go7", kSettled, "pass pass", R"({"disputed_cells": [4]})");
  EXPECT_EQ(disputed.end().dead_cells_size(), 14);
  EXPECT_THAT(complaint([&] { state("go7", kSettled, "pass pass", R"({"disputed_cells": [0]})"); }),
              HasSubstr("holds no stone"));
}

TEST_F(PlayService, AMachinePassesBackOnlyOnceTheBordersAreSettled) {
  const std::string_view playouts = R"({"player": "uct", "visits": 50})";
  EXPECT_EQ(choose("go7", kSettled + std::string(" turn=white"), "pass", playouts).move(), "pass");
  EXPECT_NE(choose("go9", "", "E5 pass", playouts).move(), "pass");
}

TEST_F(PlayService, AMachinePlaysOnAfterAnEarlyPass) {
  serve_shipped("go9", "go9");
  for (const char* moves :
       {"pass", "E5 pass", "E5 C3 pass", "E5 C3 G7 pass", "E5 C3 G7 C7 G3 D5 pass"}) {
    for (const char* level : {R"({"level": "easy"})", R"({"level": "expert"})"})
      EXPECT_NE(choose("go9", "", moves, level).move(), "pass") << moves;
  }
}

TEST_F(PlayService, EveryLevelVariesItsOpenings) {
  for (const char* name : {"chess", "othello"}) {
    serve_shipped(name, name + std::string("-nnue"));
    for (const std::string_view level : kLevels) {
      const std::string more =
          fmt::format(R"({{"level": "{}", "visits": 3000, "player": "net:{}-nnue"}})", level, name);
      std::set<std::string> openings;
      for (int tries = 0; tries < 200 && openings.size() < 3; ++tries) {
        std::string moves;
        for (int ply = 0; ply < 4; ++ply) moves += choose(name, "", moves, more).move() + ' ';
        openings.insert(moves);
      }
      EXPECT_EQ(openings.size(), 3) << name << ' ' << level;
    }
  }
}

TEST_F(PlayService, AReviewIsTheSameHoweverItIsAskedFor) {
  serve_shipped("go9", "go9");
  const std::string_view moves = "E5 C5 D3 D7 F7 C3 C2 A9 G4 B2 D2 E8";
  const auto reviewed = [&](bool in_steps) {
    std::vector<v1::MoveVerdict> all;
    for (auto asked = request<v1::ReviewRequest>("go9", "", moves); all.size() < 12;) {
      asked.set_from(all.size());
      const v1::ReviewResponse some = play.answer(asked);
      all.insert(all.end(), some.verdicts().begin(),
                 in_steps ? some.verdicts().begin() + 1 : some.verdicts().end());
    }
    return all;
  };
  const std::vector<v1::MoveVerdict> first = reviewed(false);
  const std::vector<v1::MoveVerdict> second = reviewed(true);
  for (int ply = 0; ply < 12; ++ply) EXPECT_EQ(first[ply].DebugString(), second[ply].DebugString());
  EXPECT_EQ(std::ranges::max_element(first, {}, &v1::MoveVerdict::points) - first.begin(), 7);
  EXPECT_NE(first[7].severity(), "");
  EXPECT_EQ(first[0].severity(), "");
  EXPECT_THAT(complaint([&] {
                play.answer(request<v1::ReviewRequest>("go9", "", "E5", R"({"player": "random"})"));
              }),
              HasSubstr("does not judge"));
}

TEST_F(PlayService, AClockIsChargedByTheRulesOfHostedGames) {
  const auto left_after = [](double seconds, bool moved) {
    v1::ChargeClockRequest asked;
    from_json_text(R"({"left": {"seconds": 10, "periods": 3}, "time_control": {"main_seconds": 60,
                       "increment_seconds": 2, "periods": 3, "period_seconds": 30}})",
                   asked);
    asked.set_spent_seconds(seconds);
    asked.set_moved(moved);
    const v1::TimeLeft left = PlayHandler::answer(asked).left();
    return std::pair<double, int>(left.seconds(), left.periods());
  };
  EXPECT_EQ(left_after(4, true), std::pair(8.0, 3));
  EXPECT_EQ(left_after(4, false), std::pair(6.0, 3));
  EXPECT_EQ(left_after(39, true), std::pair(0.0, 3));
  EXPECT_EQ(left_after(71, true), std::pair(0.0, 1));
  EXPECT_EQ(left_after(100, true), std::pair(0.0, 0));
  EXPECT_THAT(complaint([&] { left_after(-1, true); }), HasSubstr("0 or more"));
}

TEST_F(PlayService, EveryPlayerListedPlaysAtEveryLevel) {
  play.directory().serve(tiny_model(game("othello")), "tiny", "1");
  const auto listing = play.answer(v1::ListGamesRequest());
  const v1::GameInfo& othello = *std::ranges::find(listing.games(), "othello", &v1::GameInfo::name);
  std::vector<std::string> names;
  for (const v1::PlayerInfo& player : othello.players()) {
    names.push_back(player.name());
    for (const std::string_view level : kLevels) {
      const auto more = fmt::format(R"({{"player": "{}", "level": "{}", "seconds": 0.02}})",
                                    player.name(), level);
      EXPECT_THAT(choose("othello", "", "f5", more).move(), testing::AnyOf("d6", "f4", "f6"));
    }
  }
  EXPECT_THAT(names,
              ElementsAre("net:tiny", "alphabeta", "solver", "uct:annealed", "uct", "random"));
  EXPECT_THAT(complaint([&] { choose("othello", "", "", R"({"level": "silly"})"); }),
              HasSubstr("unknown level"));
}

TEST_F(PlayService, ModelsOfOneGameGoByName) {
  for (const char* name : {"old", "new", "old"})
    play.directory().serve(tiny_model(game("go5")), name, name);
  EXPECT_EQ(play.answer(v1::ListModelsRequest()).models_size(), 2);
  EXPECT_EQ(choose("go5", "", "", R"({"visits": 1})").model().name(), "old");
  EXPECT_EQ(choose("go5", "", "", R"({"visits": 1, "player": "net:new"})").model().name(), "new");
}

TEST_F(PlayService, SearchesThatShareBatchesAnswerAsTheyWouldAlone) {
  play.directory().serve(tiny_model(game("connect4")), "tiny", "1");
  const auto visits_after = [&](int i) {
    const auto answer = choose("connect4", "", std::to_string(1 + i % 7), R"({"visits": 300})");
    std::map<std::string, int> visits;
    for (const v1::CandidateMove& candidate : answer.candidates())
      visits[candidate.move()] = candidate.visits();
    EXPECT_EQ(answer.nodes(), 301);
    return visits;
  };
  std::vector<std::map<std::string, int>> together(16);
  in_parallel(16, [&](int i) { together[i] = visits_after(i); });
  for (int i = 0; i < 16; ++i) {
    // What the cache holds decides how many leaves are in flight, which moves a few visits.
    for (const auto& [move, visits] : visits_after(i)) EXPECT_NEAR(together[i][move], visits, 15);
  }
  EXPECT_EQ(play.searches_under_way(), 0);
}

TEST_F(PlayService, SearchesBeyondTheCapAreRefused) {
  const auto asked = request<v1::ChooseMoveRequest>("chess", "", "", R"({"player": "alphabeta"})");
  const SearchRequest first = play.admit(asked);
  std::optional<SearchRequest> second = play.admit(asked);
  EXPECT_THROW(play.admit(asked), StatusError);
  second.reset();
  EXPECT_NO_THROW(play.admit(asked));
}

TEST_F(PlayService, AnAnalysisDeepensUntilItIsCancelled) {
  play.directory().serve(tiny_model(game("go5")), "tiny", "1");
  std::vector<v1::AnalyzeResponse> reports;
  play.admit(request<v1::AnalyzeRequest>("go5", "", "C3"))
      .analyze([&] { return reports.size() >= 2 && reports.back().nodes() > 500; },
               [&](const v1::AnalyzeResponse& news) { reports.push_back(news); });
  ASSERT_GE(reports.size(), 3);
  EXPECT_LT(reports.front().nodes(), reports.back().nodes());
  EXPECT_TRUE(!reports.front().last() && reports.back().last());
  EXPECT_EQ(reports.back().ownership_size(), 25);
  const v1::CandidateMove& best = reports.back().candidates(0);
  ASSERT_GT(best.replies_size(), 0);
  EXPECT_EQ(best.replies(0).label(), best.line(0));
  EXPECT_LT(best.replies(0).visits(), best.visits());
}

TEST_F(PlayService, AGameOfEachKindIsWrittenAndReadBack) {
  for (const char* name : {"connect4", "othello", "chess", "go9"}) {
    const Record record = random_game(game(name), 3);
    v1::WriteRecordRequest writing;
    *writing.mutable_game()->mutable_position() =
        request<v1::GetStateRequest>(name, "", moves_of(record)).position();
    const v1::RecordedGame back = read(play.answer(writing).text()).games(0);
    EXPECT_EQ(back.position().SerializeAsString(), writing.game().position().SerializeAsString());
    EXPECT_EQ(back.winner(), state(name, "", moves_of(record)).end().winner());
  }
}

TEST_F(PlayService, NamesAndCommentsStayText) {
  for (const char* name : {"chess", "go9"}) {
    v1::WriteRecordRequest writing;
    v1::RecordedGame& given = *writing.mutable_game();
    *given.mutable_position() =
        request<v1::GetStateRequest>(name, "", moves_of(random_game(game(name), 1))).position();
    given.set_first_player(R"("]\ <b>É)");
    (*given.mutable_comments())[1] = "(;B[aa]) 1-0";
    const auto back = read(play.answer(writing).text());
    ASSERT_EQ(back.found(), 1);
    EXPECT_EQ(back.games(0).first_player(), given.first_player());
    EXPECT_EQ(back.games(0).comments().at(1), given.comments().at(1));
  }
}

TEST_F(PlayService, AFileSaysWhatWasSkipped) {
  const auto some = read("\xEF\xBB\xBF(;SZ[9];B[aa];W[aa])\n(;SZ[9]AB[cc]PL[W])");
  EXPECT_EQ(some.found(), 2);
  EXPECT_THAT(some.skipped(), ElementsAre(HasSubstr("file:1: illegal move")));
  EXPECT_THAT(some.games(0).position().start(), HasSubstr("black=C7"));
  EXPECT_THAT(complaint([&] { read("Dear diary"); }), HasSubstr("holds no game"));
}

}  // namespace
}  // namespace ludus::test
