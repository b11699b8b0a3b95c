#include <fmt/core.h>

#include "core/util/text.h"
#include "games/go/ladder.h"
#include "games/go/life.h"
#include "games/go/position.h"
#include "tests/games/go_boards.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

std::vector<std::string> ask_gnu_go(const std::string& commands,
                                    std::vector<std::string> rules = {"--positional-superko"}) {
  rules.insert(rules.begin(), {"gnugo", "--mode", "gtp", "--chinese-rules"});
  const Finished gnugo = run_program(rules, commands);
  EXPECT_EQ(gnugo.status, 0) << gnugo.err;
  std::vector<std::string> answers;
  for (const std::string_view line : split(gnugo.out, "\n")) {
    EXPECT_EQ(line[0], '=') << line;
    if (line.starts_with("=1")) answers.emplace_back(trim(line.substr(2)));
  }
  return answers;
}

void compare_legal_moves(const go::Rules& rules, const std::vector<std::string>& flags) {
  std::string commands;
  std::vector<std::string> expected;
  std::map<std::string_view, int> objections;
  for (int seed = 0; seed < 120; ++seed) {
    const int size = seed < 4 ? 19 : 5 + seed % 3 * 2;
    go::Position state(go::Setup{.board = go::Board(size), .rules = rules});
    Rng rng(seed);
    commands += fmt::format("boardsize {}\nclear_board\n", size);
    // GNU Go remembers 500 moves.
    for (int ply = 0; ply < 480 && !state.outcome(); ++ply) {
      std::vector<std::string> moves = legal_moves(state);
      const std::string move = rng.pick(moves);
      moves.pop_back();
      expected.push_back(join(moves, " "));
      for (const go::Point p : state.board().points()) ++objections[state.objection(p)];
      commands += fmt::format("1 all_legal {0}\nplay {0} {1}\n",
                              game("go9").name_of(state.to_move()), move);
      state.play(state.parse_move(move));
    }
  }
  const std::vector<std::string> answers = ask_gnu_go(commands, flags);
  ASSERT_EQ(answers.size(), expected.size());
  for (std::size_t i = 0; i < answers.size(); ++i)
    ASSERT_EQ(answers[i], expected[i]) << "position " << i;
  for (const char* rule : {"it is suicide", "it retakes a ko"})
    EXPECT_GT(objections[rule], 0) << rule;
  EXPECT_EQ(objections["it repeats an earlier position"] > 0, rules.ko != go::Rules::Ko::kSimple);
  fmt::print("{} positions compared\n", answers.size());
}

TEST(Go, LegalMovesAgreeWithGnuGoOnRandomGames) {
  compare_legal_moves({}, {"--positional-superko"});
}

TEST(Go, LegalMovesAgreeWithGnuGoUnderOtherRules) {
  compare_legal_moves(go::Rules::parse("japanese"), {"--simple-ko"});
  // GNU Go's superko does not notice a suicide that brings back an earlier board.
  compare_legal_moves(go::Rules::parse("simple,area,suicide"), {"--simple-ko", "--allow-suicide"});
}

TEST(Go, HandicapStonesStandWhereGnuGoPutsThem) {
  for (const int size : {9, 13, 19}) {
    for (int stones = 2; stones <= 9; ++stones) {
      const std::string theirs =
          ask_gnu_go(fmt::format("boardsize {}\n1 fixed_handicap {}\n", size, stones)).at(0);
      EXPECT_EQ(go::Setup::parse(fmt::format("handicap={}", stones), size).notation(),
                "komi=0.5 black=" + replace_all(theirs, " ", ",") + " turn=white");
    }
  }
}

TEST(Go, AreaScoringRemovesStonesInsideLivingTerritory) {
  go::Position state(
      go::Setup{board_of({".XXO.", "OXXOO", "XXXO.", ".XXOO", "XXXO."}), Side::kFirst, 0.5F});
  play_written(state, {"pass", "pass"});
  EXPECT_EQ(state.outcome()->margin, 15 - 10 - 0.5);
  EXPECT_EQ(state.owners()[5], 1);
}

TEST(Go, SearchMayNotPassWhileDeadStonesStandInTheOpen) {
  const go::Position open(go::Setup{board_of({"..XO.", "O.XOO", "..XO.", "..XOO", "..XO."})});
  MoveList moves;
  open.search_moves(moves);
  EXPECT_THAT(names_of(open, moves),
              testing::AllOf(testing::Contains("B4"), testing::Not(testing::Contains("pass"))));
}

TEST(Go, ASekiMayBeLeftAsItIs) {
  go::Position seki(
      go::Setup{board_of({"XX.OO", "XX.OO", "XXXOO", "XXXOO", "XXXOO"}), Side::kFirst, 0});
  MoveList moves;
  seki.search_moves(moves);
  // The lower point would put either side in atari, and so would the upper.
  EXPECT_THAT(names_of(seki, moves), testing::Contains("pass"));
  play_written(seki, {"pass", "pass"});
  EXPECT_EQ(seki.outcome()->margin, 13 - 10);
}

TEST(Go, AGroupWithAFalseEyeIsNotPassAlive) {
  const go::Point corner = go::point_at(0, 1);
  EXPECT_EQ(go::pass_alive_areas(board_of({".X.X.", "XXXX.", ".....", ".....", "....."}))[corner],
            go::Stone::kBlack);
  EXPECT_EQ(go::pass_alive_areas(board_of({".X.X.", "XXXO.", ".....", ".....", "....."}))[corner],
            go::Stone::kEmpty);
}

// The definition itself: the opponent plays on and on, and the owner only passes.
TEST(Go, NoRunOfMovesCapturesPassAliveStones) {
  int alive = 0;
  for (int seed = 0; seed < 40; ++seed) {
    const Game& rules = game(seed % 10 == 0 ? "go13" : "go7");
    const Record record = random_game(rules, seed);
    const auto state = replay(rules, record, record.moves_size() * 4 / 5);
    const go::Board before = go::Position::of(*state).board();
    const go::Owners owners = go::pass_alive_areas(before);
    for (const Side attacker : {Side::kFirst, Side::kSecond}) {
      go::Board board = before;
      Rng rng(seed);
      for (int attempt = 0; attempt < 2000; ++attempt) {
        const go::Position siege(go::Setup{board, attacker});
        const go::Point p = board.points()[rng.below(board.points().size())];
        if (board.at(p) == go::Stone::kEmpty && siege.objection(p).empty())
          board.place(p, attacker);
      }
      for (const go::Point p : before.points()) {
        if (before.at(p) != go::stone_of(other(attacker)) || owners[p] != before.at(p)) continue;
        ++alive;
        ASSERT_EQ(board.at(p), before.at(p)) << state->notation();
      }
    }
  }
  EXPECT_GT(alive, 200);
}

TEST(Go, ALadderWorksUntilAStoneBreaksIt) {
  go::Board board = go::Setup::parse("black=C4,D3,E3 white=D4", 19).board;
  const go::Point prey = go::parse_point("D4", 19);
  const go::Point atari = go::parse_point("D5", 19);
  const auto ladders = [&](Side side) {
    const go::Stones<go::LargeBits> stones(board, side);
    return go::read_ladders(stones, go::Survey(stones));
  };
  EXPECT_TRUE(ladders(Side::kFirst).prey & go::LargeBits::of(prey));
  EXPECT_TRUE(ladders(Side::kFirst).starts & go::LargeBits::of(atari));
  EXPECT_FALSE(ladders(Side::kSecond).starts);
  board.set(go::parse_point("Q16", 19), go::Stone::kWhite);
  EXPECT_FALSE(ladders(Side::kFirst).starts & go::LargeBits::of(atari));
}

TEST(Go, TheClassicEncodingShowsEightBoardsFromTheMoversView) {
  std::vector<float> planes(25 * 17);
  game("go5").encoding("classic").encode(*position("go5", "", "A5 B5 C5"), Symmetry::kIdentity,
                                         planes);
  const auto at = [&](int cell) {
    return std::vector(planes.begin() + cell * 17, planes.begin() + (cell + 1) * 17);
  };
  EXPECT_THAT(at(0), testing::ElementsAre(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 0));
  EXPECT_THAT(at(1), testing::ElementsAre(1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0));
}

}  // namespace
}  // namespace ludus::test
