#include <set>

#include "core/util/text.h"
#include "games/chess/exchange.h"
#include "games/chess/fen.h"
#include "games/chess/material.h"
#include "games/chess/moves.h"
#include "games/chess/notation.h"
#include "tests/support/processes.h"

namespace ludus::test {
namespace {

constexpr const char* kStart = "rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1";

// Each position of random games from Chess960 starts. They castle whenever a coin lets them.
void for_random_boards(int games,
                       const std::function<void(const chess::Board&, const MoveList&)>& check) {
  Rng rng(1);
  for (int i = 0; i < games; ++i) {
    chess::Board board = chess::chess960_start(i % 4 == 0 ? 518 : static_cast<int>(rng.below(960)));
    MoveList moves;
    for (int ply = 0; ply < 150 && (list_moves(board, moves), !moves.empty()); ++ply) {
      check(board, moves);
      const auto castling =
          std::ranges::find_if(moves, [&](Move move) { return board.is_castling(move); });
      board.play(castling != moves.end() && rng.below(2) == 0 ? *castling : rng.pick(moves));
    }
  }
}

std::string_view ending(std::string_view fen, std::string_view moves = "") {
  return position("chess", fen, moves)->outcome().value_or(Outcome{{}, "none"}).reason;
}

TEST(Chess, PerftFromTheStart) {
  EXPECT_EQ(game("chess").perft(*position("chess", ""), 5), 4'865'609);
}

TEST(Chess, PerftAgreesWithStockfishOnRandomChess960Games) {
  std::string commands = "setoption name UCI_Chess960 value true\n";
  std::vector<std::pair<std::string, std::uint64_t>> expected;
  for_random_boards(24, [&](const chess::Board& board, const MoveList& /*moves*/) {
    if (board.hash() % 4 != 0) return;
    commands += "position fen " + to_fen(board) + "\ngo perft 3\n";
    expected.emplace_back(to_fen(board), perft(board, 3));
  });
  const Finished stockfish = run_program({"stockfish"}, commands + "isready\nucinewgame\nquit\n");
  std::size_t compared = 0;
  for (const std::string_view line : split(stockfish.out, "\n")) {
    if (!line.starts_with("Nodes searched: ")) continue;
    const auto& [fen, nodes] = expected.at(compared++);
    ASSERT_EQ(line.substr(16), std::to_string(nodes)) << fen;
  }
  EXPECT_EQ(compared, expected.size());
}

TEST(Chess, TacticsAndQuietMovesAreTheLegalMovesOnce) {
  const auto fields = [](const alphabeta::MovePicker::Entry& entry) {
    return std::tuple(entry.order, int{entry.history_key}, int{entry.circumstance}, entry.quiet);
  };
  for_random_boards(60, [&](const chess::Board& board, MoveList legal) {
    alphabeta::MovePicker staged;
    list_tactics(board, staged);
    const int tactics = staged.size();
    list_quiet(board, staged);
    MoveList found;
    for (const auto& entry : staged) {
      ASSERT_EQ(entry.quiet, std::ssize(found) >= tactics) << to_fen(board);
      ASSERT_EQ(fields(entry), fields(listed(board, entry.move))) << to_fen(board);
      found.push_back(entry.move);
    }
    std::ranges::sort(found);
    std::ranges::sort(legal);
    ASSERT_EQ(found, legal) << to_fen(board);
  });
}

TEST(Chess, ShortCutsAgreeWithTheWholeExchangeAndTheWholeHash) {
  for_random_boards(60, [](const chess::Board& board, const MoveList& moves) {
    for (const Move move : moves) {
      const int gain = static_exchange(board, move);
      ASSERT_TRUE(exchange_gains(board, move, gain)) << to_fen(board);
      ASSERT_FALSE(exchange_gains(board, move, gain + 1)) << to_fen(board);
      chess::Board next = board;
      next.play(move);
      ASSERT_EQ(board.hash() ^ next.hash_change(board), next.hash()) << to_fen(board);
    }
  });
}

TEST(Chess, FenSanAndUciReadBack) {
  int castlings = 0;
  for_random_boards(60, [&](const chess::Board& board, const MoveList& moves) {
    ASSERT_EQ(chess::parse_fen(to_fen(board)).hash(), board.hash()) << to_fen(board);
    for (const Move move : moves) {
      ASSERT_EQ(parse_move(board, to_san(board, move)), move)
          << to_fen(board) << ' ' << to_san(board, move);
      ASSERT_EQ(parse_move(board, to_uci(board, move)), move)
          << to_fen(board) << ' ' << to_uci(board, move);
      castlings += board.is_castling(move);
    }
  });
  EXPECT_GT(castlings, 20);
}

TEST(Chess, The960StartsAreDistinct) {
  std::set<std::uint64_t> starts;
  for (int number = 0; number < 960; ++number) starts.insert(chess::chess960_start(number).hash());
  EXPECT_EQ(starts.size(), 960);
  EXPECT_EQ(position("chess", "chess960 518")->notation(), kStart);
  EXPECT_THAT(position("chess", "chess960 0")->notation(), testing::StartsWith("bbqnnrkr/"));
}

TEST(Chess, SanSaysNoMoreThanItMust) {
  const chess::Board board = chess::parse_fen("1n2k3/P7/8/3pP3/1Q5Q/8/8/R3K2Q w Q d6 0 1");
  const std::map<std::string, std::string> names = {
      {"e5d6", "exd6"}, {"a7b8n", "axb8=N"}, {"e1c1", "O-O-O"}, {"h4e4", "Qh4e4"},
      {"b4e4", "Qbe4"}, {"h1h2", "Q1h2"},    {"b4e7", "Qbe7#"}};
  for (const auto& [uci, san] : names) EXPECT_EQ(to_san(board, parse_move(board, uci)), san);
  for (const char* spelling : {"exd6ep", "exd6e.p.", "e5xd6!?", "ed6", "e5-d6"})
    EXPECT_EQ(to_uci(board, parse_move(board, spelling)), "e5d6");
  for (const char* spelling : {"a8Q", "a8=q+", "a8(Q)", "a7a8q"})
    EXPECT_EQ(to_uci(board, parse_move(board, spelling)), "a7a8q");
  EXPECT_EQ(complaint([&] { parse_move(board, "Qe4"); }), "it is ambiguous");
  for (const char* bad : {"a8", "a8=K", "O-O", "d6", "Sf3"})
    EXPECT_NE(complaint([&] { parse_move(board, bad); }), "no complaint") << bad;
}

TEST(Chess, GamesEndInEveryWay) {
  EXPECT_EQ(position("chess", "", "1. f3 e5 2. g4 Qh4#")->outcome()->winner, Side::kSecond);
  EXPECT_EQ(ending("k7/8/1Q6/8/8/8/8/K7 b"), "stalemate");
  EXPECT_EQ(ending("", "Nf3 Nf6 Ng1 Ng8 Nf3 Nf6 Ng1"), "none");
  EXPECT_EQ(ending("", "Nf3 Nf6 Ng1 Ng8 Nf3 Nf6 Ng1 Ng8"), "threefold repetition");
  EXPECT_EQ(ending("k7/8/1K6/8/8/8/8/7R w - - 99 80", "Rh2"), "fifty-move rule");
  EXPECT_EQ(ending("k7/8/1K6/8/8/8/8/7R w - - 99 80", "Rh8"), "checkmate");
  EXPECT_EQ(ending("k7/8/8/8/8/8/8/KN6 w"), "insufficient material");
  EXPECT_EQ(ending("kb6/8/8/8/8/8/8/K1B5 w"), "insufficient material");
  EXPECT_EQ(ending("kb6/8/8/8/8/8/8/KB6 w"), "none");
}

TEST(Chess, AnEnPassantThatIsPinnedDoesNotSetAPositionApart) {
  EXPECT_EQ(position("chess", "7k/2p5/8/KP5r/8/8/8/8 b", "c5")->notation(),
            "7k/8/8/KPp4r/8/8/8/8 w - - 0 2");
}

TEST(Chess, AnImpossibleFenIsRefused) {
  for (const char* fen :
       {"8/8/8/8/8/8/8/8 w", "k7/8/8/8/8/8/8/KP6 w", "k7/8/8/8/8/8/8/R6K w", "k8/8/8/8/8/8/8/K7 w",
        "k7/8/8/8/8/8/8/K7 x", "k7/8/8/8/8/8/8/K7 w - - -3 1"}) {
    EXPECT_NE(complaint([&] { chess::parse_fen(fen); }), "no complaint") << fen;
  }
  EXPECT_EQ(position("chess", "4k3/8/8/8/8/8/8/4K2R w KQkq e6")->notation(),
            "4k3/8/8/8/8/8/8/4K2R w K - 0 1");
}

TEST(Chess, EpdListsBestMovesOrMovesToAvoid) {
  const auto correct = [](const std::string& operations) {
    const TestPosition test_position =
        game("chess").read_test_position("k7/8/8/8/8/8/8/K7 w - - " + operations).value();
    return names_of(*test_position.state, test_position.correct_moves);
  };
  EXPECT_THAT(correct("id \"x; bm Kb2\"; bm Ka2 Kb1;"), testing::ElementsAre("a1a2", "a1b1"));
  EXPECT_THAT(correct("am Ka2 Kb1;"), testing::ElementsAre("a1b2"));
}

TEST(Chess, TheResNetSeesBothColoursAlike) {
  const Encoding& encoding = game("chess").encoding("attacks");
  const auto view = [&](const char* fen, const char* move) {
    const auto state = position("chess", fen);
    std::vector<float> inputs(encoding.layout().input_size());
    encoding.encode(*state, Symmetry::kIdentity, inputs);
    return std::pair(inputs, encoding.slots(*state, state->parse_move(move), Symmetry::kIdentity));
  };
  EXPECT_EQ(view("r3k3/1P6/8/3pP3/8/8/8/4K2R w Kq d6", "bxa8=N"),
            view("4k2r/8/8/8/3Pp3/8/1p6/R3K3 b Qk d3", "bxa1=N"));
}

TEST(Chess, PendingCapturesAreSettled) {
  const auto settled = [](const char* fen) {
    return chess::settle_captures(chess::parse_fen(fen));
  };
  // The queen is free, and then the rook is lost elsewhere.
  const chess::Settled both = settled("4k3/8/8/3q4/4P3/6p1/7R/K7 w - -");
  EXPECT_EQ(both.lead, 0);
  EXPECT_EQ(both.capture, chess::make_move(28, 35));
  const chess::Settled guarded = settled("4k3/8/4p3/3p4/8/8/8/K2Q4 w - -");
  EXPECT_EQ(guarded.lead, 750);
  EXPECT_FALSE(guarded.capture);
}

TEST(Chess, TheFactoredEncodingShowsHistoryAndFeatures) {
  std::vector<float> inputs(768 + 32 + 9);
  game("chess")
      .encoding("factored")
      .encode(*position("chess", "4k2r/8/8/8/8/8/n7/R3K3 w k - 0 50", "Rxa2 O-O"),
              Symmetry::kIdentity, inputs);
  EXPECT_THAT(std::vector(inputs.end() - 17, inputs.end()),
              testing::Pointwise(testing::FloatEq(),
                                 std::vector<float>{0, 8 / 63.F, 2 / 6.F, 0, 60 / 63.F, 62 / 63.F,
                                                    0, 1, 1, 0, 0, 0, 0, 0.51F, 0, 0, 1}));
}

}  // namespace
}  // namespace ludus::test
