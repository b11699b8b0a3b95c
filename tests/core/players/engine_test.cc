#include <fmt/core.h>

#include "core/arena/match.h"
#include "core/arena/self_play.h"
#include "core/data/targets.h"
#include "core/game/territory.h"
#include "core/players/player_spec.h"
#include "core/util/text.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

Record first_game(const Game& rules, const SelfPlaySettings& settings, const PlayerFactory& teacher,
                  std::unique_ptr<LeafEvaluator> student = nullptr) {
  SelfPlay generator(rules, settings, teacher_player(settings, teacher(1), std::move(student)), 1);
  std::vector<Record> games;
  while (games.empty()) games = generator.advance();
  return games[0];
}

struct Played {
  MatchScore tally;
  std::array<int, 2> on_time;
  std::array<int, 2> forfeits;
  std::vector<Record> records;
};

Played play(const char* name, const std::string& a, const std::string& b, const Line& opening = {},
            std::optional<TimeControl> clock = {}) {
  Match match(game(name), parse_player(a, game(name)), parse_player(b, game(name)),
              {.clock = clock});
  std::vector<Record> records = match.play({&opening, 1}, 2);
  const auto& [of_a, of_b] = match.faults();
  return {match.tally(),
          {of_a.on_time, of_b.on_time},
          {of_a.forfeits, of_b.forfeits},
          std::move(records)};
}

// A UCI engine that does this when it is told to go. It notes each start in the file "starts".
std::string broken_engine(const Scratch& folder, const std::string& on_go) {
  const std::string script =
      "cd \"$(dirname \"$0\")\"; echo >>starts\nwhile read -r line; do case $line in\n"
      "uci) echo uciok;; isready) echo readyok;; go*) " +
      on_go + ";; esac; done\n";
  return "uci:sh '" + folder.write("an engine.sh", script).string() + "'";
}

// A GTP engine that does this when it is asked for a move. It notes every command in "heard".
std::string gtp_engine(const Scratch& folder, const std::string& on_genmove) {
  const std::string script =
      "cd \"$(dirname \"$0\")\"\nwhile read -r line; do echo \"$line\" >>heard; case $line "
      "in\ngenmove*) " +
      on_genmove + ";; *) printf '=\\n\\n';; esac; done\n";
  return "gtp:sh '" + folder.write("engine.sh", script).string() + "'";
}

TEST(Engines, AGtpEngineIsToldOfPartsOfASecond) {
  const Scratch folder;
  const Finished match = run_ludus(
      {"match", "--game", "go5", "--games", "2", "--threads", "1",
       gtp_engine(folder, "sleep 0.1; printf '= pass\\n\\n'") + ",movetime=20", "random"});
  EXPECT_THAT(content_of(folder / "heard"), HasSubstr("time_settings 0 1 50\n"));
  EXPECT_THAT(match.err, HasSubstr("the match is unequal"));
}

TEST(Engines, AnEndlessAnswerIsCutOff) {
  const Scratch folder;
  const Played played =
      play("go5", gtp_engine(folder, "echo =; yes and so on") + ",timeout=20000", "random");
  EXPECT_THAT(played.records[0].comments(0).text(), HasSubstr("more than 1 MiB"));
}

TEST(Engines, AMoveWithoutAValueIsNotValuedAtZero) {
  const Scratch folder;
  const std::string engine = gtp_engine(folder, "printf '= pass\\n\\n'");
  EXPECT_THAT(run_ludus({"analyze", "--game", "go5", "--player", engine}).out,
              testing::AllOf(HasSubstr("no value"), testing::Not(HasSubstr("0.000"))));
  const Record record =
      first_game(game("go5"), {.teacher_slips = 0.8}, parse_player(engine, game("go5")));
  check_record(game("go5"), record);
  ASSERT_GT(record.search().policy_moves_size(), 0);
  EXPECT_EQ(record.search().unvalued_size(), record.search().values_size());
  const int first = static_cast<int>(record.opening_moves());
  EXPECT_FALSE(value_target(record, first, *replay(game("go5"), record, first), {0.8}));
}

TEST(Engines, ABoundIsNoScore) {
  const Scratch folder;
  const std::string engine = broken_engine(
      folder, "echo info score cp 20; echo info score cp 900 lowerbound; echo bestmove e2e4");
  EXPECT_EQ(run_ludus({"analyze", "--game", "chess", "--json", "--player", engine}).json()["score"],
            20);
}

TEST(Engines, StockfishCastlesInAStandardGameUnderItsChess960Option) {
  const Line castled{"", play_written(*position("chess", ""), split("e4 e5 Nf3 Nf6 Bc4 Bc5 O-O"))};
  const Played played =
      play("chess", "uci:stockfish,depth=4,option.UCI_Chess960=true", "random", castled);
  EXPECT_THAT(played.forfeits, testing::Each(0));
}

TEST(Engines, StockfishBeatsRandomInChessAndChess960) {
  for (const char* start : {"", "chess960 7"}) {
    const Played played = play("chess", "uci:stockfish,depth=5,option.Hash=1", "random", {start});
    EXPECT_EQ(played.tally.wins, 2);
    EXPECT_THAT(played.forfeits, testing::Each(0));
  }
  EXPECT_THAT(complaint([] { play("chess", "uci:stockfish,option.Hsah=1", "random"); }),
              HasSubstr("no option 'Hsah'"));
  EXPECT_THAT(complaint([] { play("chess", "uci:no-such-engine", "random"); }),
              HasSubstr("no program"));
}

TEST(Engines, OneThatCrashesOrCheatsForfeitsAndIsStartedAgain) {
  for (const auto& [on_go, cause] : std::map<std::string, std::string>{
           {"exit 1", "crashed"}, {"echo bestmove a1a8", "illegal"}}) {
    const Scratch folder;
    const Played played = play("chess", broken_engine(folder, on_go), "random");
    EXPECT_EQ(played.tally.losses, 2);
    EXPECT_THAT(played.forfeits, testing::ElementsAre(2, 0));
    EXPECT_THAT(played.records[1].comments(0).text(), HasSubstr(cause));
    EXPECT_EQ(content_of(folder / "starts"), "\n\n");
  }
}

TEST(Engines, OneThatHangsIsEndedWithItsChildren) {
  const Scratch folder;
  const Played played = play("chess", broken_engine(folder, "sleep 900 & echo $! >child; wait"),
                             "random", {}, TimeControl{Seconds(0.5)});
  EXPECT_EQ(played.tally.losses, 2);
  EXPECT_THAT(played.records[0].comments(0).text(), HasSubstr("hangs"));
  EXPECT_TRUE(eventually(
      [&] { return !exists(Path("/proc") / trim(content_of(folder / "child")) / "exe"); }));
}

TEST(Engines, ALateMoveLosesOnTime) {
  const Played played = play("connect4", "medium", "random", {}, TimeControl{Seconds(1e-9)});
  EXPECT_THAT(played.on_time, testing::ElementsAre(1, 1));
}

TEST(Engines, GnuGoPlaysWholeGamesAgainstLudusGtpAndDeadStonesComeOff) {
  const std::string ludus =
      fmt::format("gtp:'{}' gtp --game go9 --player easy", ludus_program().string());
  const Played played = play(
      "go7",
      "gtp:gnugo --mode gtp --chinese-rules --positional-superko --level 0 --seed 1 --never-resign",
      ludus, {"handicap=2"});
  EXPECT_THAT(played.forfeits, testing::Each(0));
  EXPECT_EQ(played.records[0].result(), v1::RESULT_FIRST_WINS);
  for (const Record& record : played.records)
    EXPECT_THAT(moves_of(record), testing::EndsWith("pass pass"));
}

TEST(Engines, AgreedDeadStonesChangeTheScore) {
  const auto state =
      position("go5", "komi=0.5 black=C1,C2,C3,C4,C5 white=D1,D2,D3,D4,D5,A3", "pass pass");
  EXPECT_EQ(state->outcome()->winner, Side::kSecond);
  EXPECT_EQ(territory_of(*state)->count_without({10}).outcome.margin, 15 - 10 - 0.5);
}

TEST(Engines, PlayoutsSettleADisputeOverDeadStones) {
  const Scratch folder;
  const auto calling_dead = [&](const std::string& stones) {
    const std::string script =
        "while read -r line; do case $line in genmove*) a=pass;; final_status*) a='" + stones +
        "';; list_commands) a=final_status_list;; known_command*) a=true;; *) a=;; esac\n"
        "printf '= %s\\n\\n' \"$a\"; done\n";
    return "gtp:sh '" + folder.write(stones + ".sh", script).string() + "'";
  };
  // Only White's stone on A4 is dead.
  const Line start{"komi=0.5 black=B1,B3,B5,C1,C2,C3,C4,C5,B2,A2,B4 white=D1,D2,D3,D4,D5,E2,E4,A4"};
  const Played played =
      play("go5", calling_dead("A4"), calling_dead("D1 D2 D3 D4 D5 E2 E4"), start);
  for (const Record& record : played.records)
    EXPECT_EQ(record.comments(0).text(), "scored +4.5 with 1 dead stones removed");
}

TEST(Engines, RhinoPlaysOthello) {
  const Played played = play("othello", "gtp:gtp-rhino -m 2 -e 6 -w 6", "random");
  EXPECT_THAT(played.forfeits, testing::Each(0));
  EXPECT_TRUE(played.records[0].played_out() && played.records[1].played_out());
}

TEST(Engines, ATeachersEvaluationsBecomeValueTargets) {
  const Game& chess = game("chess");
  const Record record =
      first_game(chess, {.random_opening = 30}, parse_player("uci:stockfish,depth=4", chess));
  check_record(chess, record);
  ASSERT_NE(record.result(), v1::RESULT_DRAW);
  EXPECT_EQ(*record.search().values().rbegin(), 1);
}

TEST(Engines, ATeacherThatSlipsStillTeachesItsOwnMove) {
  const Game& chess = game("chess");
  const PlayerFactory players = parse_player("alphabeta,depth=1", chess);
  const Record record = first_game(chess, {.resign = 0.5, .teacher_slips = 1}, players);
  check_record(chess, record);
  EXPECT_FALSE(record.played_out());
  EXPECT_NE(record.result(), v1::RESULT_DRAW);
  ASSERT_EQ(record.search().policy_sizes(0), 1);
  const Move best = players(0)->decide_one(*replay(chess, record, record.opening_moves())).move();
  EXPECT_EQ(record.search().policy_moves(0), number_of(best));
  EXPECT_NE(move_at(record, record.opening_moves()), best);
}

class FondOfTheLastMove final : public LeafEvaluator {
 public:
  bool submit(const State& /*state*/, Evaluation& query) override {
    query.logits.assign(query.moves.size(), 0);
    query.logits.back() = 50;
    return true;
  }
  void collect() override {}
};

TEST(Engines, AStudentMakesItsShareOfTheMovesAndTheTeacherLabelsThem) {
  const Game& chess = game("chess");
  for (const double share : {0.0, 1.0}) {
    const Record record =
        first_game(chess, {.longest_game = 20, .student_moves = share},
                   parse_player("alphabeta,depth=1", chess), std::make_unique<FondOfTheLastMove>());
    check_record(chess, record);
    int students = 0;
    int corrected = 0;
    for (int ply = record.opening_moves(); ply < record.moves_size(); ++ply) {
      MoveList moves;
      replay(chess, record, ply)->search_moves(moves);
      students += move_at(record, ply) == moves.back();
      corrected += policy_target(record, ply).at(0).move != move_at(record, ply);
    }
    EXPECT_EQ(students == record.search().values_size(), share == 1);
    EXPECT_EQ(corrected > 0, share == 1);
  }
}

}  // namespace
}  // namespace ludus::test
