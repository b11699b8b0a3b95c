#include "core/arena/match.h"
#include "core/players/player_spec.h"
#include "core/search/alphabeta/interactions.h"
#include "core/search/alphabeta/scores.h"
#include "core/search/alphabeta/tuner.h"
#include "core/search/uct/fitting.h"
#include "core/search/uct/follower.h"
#include "core/search/uct/strengths.h"
#include "core/util/text.h"
#include "games/chess/book.h"
#include "games/chess/evaluation.h"
#include "games/chess/exchange.h"
#include "games/chess/fen.h"
#include "games/chess/notation.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

Analysis analyse(const char* name, const std::string& player, const State& state, int lines = 1) {
  return parse_player(player, game(name))(0)->think({&state}, {.lines = lines});
}

MatchScore match_of(const char* name, const std::string& a, const std::string& b, int games) {
  RandomOpenings book(game(name), 1);
  std::vector<Line> openings(games / 2);
  for (Line& opening : openings) opening = book.next();
  Match match(game(name), parse_player(a, game(name)), parse_player(b, game(name)), {});
  match.play(openings, games);
  return match.tally();
}

// Minimax with no tricks, in the game's own score.
int true_score(const State& state) {
  if (const std::optional<Outcome> outcome = state.outcome()) {
    if (outcome->margin) return static_cast<int>(*outcome->margin * sign_of(state.to_move()));
    return outcome->winner ? (static_cast<int>(state.notation().size()) + 1) / 2 - 22 : 0;
  }
  MoveList moves;
  state.legal_moves(moves);
  int best = -100;
  for (const Move move : moves) {
    const auto next = state.clone();
    next->play(move);
    best = std::max(best, -true_score(*next));
  }
  return best;
}

void for_endings(const char* name, int plies, int count,
                 const std::function<void(const State&)>& check) {
  for (int seed = 0; count > 0; ++seed) {
    const Record record = random_game(game(name), seed);
    if (record.moves_size() <= plies) continue;
    check(*replay(game(name), record, plies));
    --count;
  }
}

TEST(Solvers, AgreeWithPlainMinimaxOnEveryMove) {
  for (const auto& [name, plies, count] :
       {std::tuple("connect4", 31, 60), std::tuple("connect4", 32, 60),
        std::tuple("othello", 51, 12)}) {
    const auto solver = parse_player("solver", game(name))(0);
    for_endings(name, plies, count, [&](const State& state) {
      const Analysis every = solver->think({&state}, {.lines = 64});
      ASSERT_TRUE(every.exact);
      EXPECT_EQ(every.candidates.size(), legal_moves(state).size());
      const Analysis best = solver->decide_one(state);
      for (const Analysis::Candidate& candidate : every.candidates) {
        const auto next = state.clone();
        next->play(candidate.move);
        EXPECT_EQ(candidate.score, -true_score(*next)) << state.notation();
        EXPECT_TRUE(candidate.move != best.move() || candidate.score == every.score());
      }
      EXPECT_EQ(best.score(), every.score());
    });
  }
}

TEST(Solvers, OneThatRunsOutStillMoves) {
  const Analysis analysis = analyse("connect4", "solver,visits=5000", *position("connect4", ""));
  EXPECT_FALSE(analysis.exact);
  EXPECT_GT(analysis.depth, 0);
}

TEST(AlphaBeta, SearchedToTheEndItAgreesWithTheSolvers) {
  for (const auto& [name, plies] : {std::pair("connect4", 20), std::pair("othello", 48)}) {
    const auto solver = parse_player("solver", game(name))(0);
    for (const char* player :
         {"alphabeta,depth=30,hash=1", "alphabeta,depth=30,hash=1,threads=2"}) {
      for_endings(name, plies, 15, [&, rules = name](const State& state) {
        EXPECT_NEAR(analyse(rules, player, state).value, solver->decide_one(state).value, 1e-6)
            << state.notation();
      });
    }
  }
}

TEST(AlphaBeta, FindsAMateWithItsLengthAndALegalLine) {
  const auto state = position("chess", "7k/8/8/8/8/8/R7/1R4K1 w");
  const Analysis analysis = analyse("chess", "alphabeta,depth=8", *state);
  EXPECT_EQ(analysis.candidates[0].plies_to_end, 3);
  state->play(analysis.move());
  for (const Move move : analysis.candidates[0].line) state->play(move);
  EXPECT_EQ(state->outcome().value().reason, "checkmate");
  EXPECT_GT(analysis.quiescence_nodes, 0);
  EXPECT_GT(analysis.table_hits, 0);
}

// The levels and their ratings rely on this.
TEST(AlphaBeta, AShallowSearchTriesEveryReplyOnItsMainLine) {
  const auto state = position("chess", "nrn5/8/8/8/8/6k1/8/7K w");
  EXPECT_EQ(analyse("chess", "alphabeta,depth=2", *state).candidates[0].plies_to_end, 2);
}

TEST(AlphaBeta, ALosingSideTakesARepetitionOrTheFiftiethMove) {
  const char* fen = "6k1/8/8/8/8/8/qq6/6KN w - - ";
  EXPECT_LT(
      analyse("chess", "alphabeta,depth=5", *position("chess", fen + std::string("0 1"))).score(),
      -500);
  EXPECT_EQ(
      analyse("chess", "alphabeta,depth=5", *position("chess", fen + std::string("99 80"))).score(),
      0);
  EXPECT_EQ(analyse("chess", "alphabeta,depth=5",
                    *position("chess", fen + std::string("0 1"), "Ng3 Kh8 Nh1 Kg8 Ng3 Kh8 Nh1 Kg8"))
                .score(),
            0);
}

TEST(AlphaBeta, ANodeLimitGivesTheSameSearchEveryTime) {
  const auto start = position("chess", "");
  const Analysis first = analyse("chess", "alphabeta,visits=20000", *start, 3);
  const Analysis second = analyse("chess", "alphabeta,visits=20000", *start, 3);
  EXPECT_EQ(first.nodes, 20'000);
  EXPECT_EQ(analyse("chess", "alphabeta,visits=100", *start).nodes, 100);
  EXPECT_EQ(first.candidates.size(), 3);
  EXPECT_EQ(first.candidates[0].line, second.candidates[0].line);
}

TEST(AlphaBeta, ANetworkCanOrderMovesAndJudgeLeaves) {
  const Scratch folder;
  const std::string guided =
      "alphabeta:" + folder.write("model", tiny_model(game("connect4"))->serialize()).string() +
      ",depth=4";
  const auto state = position("connect4", "44");
  EXPECT_EQ(analyse("connect4", guided, *state).score(),
            analyse("connect4", "alphabeta,depth=4", *state).score());
  EXPECT_NE(analyse("connect4", guided + ",leaves=network", *state).score(),
            analyse("connect4", guided, *state).score());
  EXPECT_TRUE(
      analyse("connect4", guided + ",leaves=network", *position("connect4", "3344")).proven);
}

TEST(AlphaBeta, OrderingRepliesByANetworkKeepsTheScore) {
  const Scratch folder;
  const Path model = folder.write("model", tiny_model(game("connect4"))->serialize());
  const auto state = position("connect4", "44");
  EXPECT_EQ(analyse("connect4", "alphabeta:" + model.string() + ",depth=9", *state).score(),
            analyse("connect4", "alphabeta,depth=9", *state).score());
}

TEST(AlphaBeta, AtTheLeavesItShowsAnUntrainedNetworkAFork) {
  const Scratch folder;
  const Path model = folder.write("model", tiny_model(game("chess"))->serialize());
  const auto state = position("chess", "q3k3/7p/8/3N4/8/8/4PPPP/6K1 w");
  const auto search = [&](const std::string& keys) {
    return analyse("chess", "net:" + model.string() + ",visits=100" + keys, *state);
  };
  EXPECT_NE(state->name_of(search("").move()), "d5c7");
  EXPECT_EQ(state->name_of(search(",leaf_depth=3").move()), "d5c7");
}

TEST(Chess, TheEvaluationTreatsBothColoursAlike) {
  EXPECT_EQ(evaluate(chess::parse_fen("r3k2r/1Pq2ppp/2n5/3pP3/2b5/5N2/P1Q2P1P/R1B1K2R w")),
            evaluate(chess::parse_fen("r1b1k2r/p1q2p1p/5n2/2B5/3Pp3/2N5/1pQ2PPP/R3K2R b")));
}

TEST(Chess, AnExchangeCountsAttackersBehindOthers) {
  const auto exchange = [](const char* fen) {
    return static_exchange(chess::parse_fen(fen), parse_move(chess::parse_fen(fen), "d2d5"));
  };
  EXPECT_EQ(exchange("k2r4/8/8/3p4/8/8/3R4/7K w"), 100 - 500);
  EXPECT_EQ(exchange("k2r4/8/8/3p4/8/8/3R4/3R3K w"), 100);
}

TEST(Chess, ABookIsFollowedWhileItLasts) {
  // The format's own example.
  ASSERT_EQ(polyglot_key(chess::standard_start()), 0x463b96181691fc9c);
  const Scratch folder;
  const Path book = folder.write(
      "book.bin", {"\x46\x3b\x96\x18\x16\x91\xfc\x9c\x02\x10\x00\x01\x00\x00\x00\x00", 16});
  const std::string player = "alphabeta,depth=2,book=" + book.string();
  EXPECT_EQ(analyse("chess", player, *position("chess", "")).move(),
            position("chess", "")->parse_move("a3"));
  EXPECT_EQ(analyse("chess", player, *position("chess", "", "a3")).depth, 2);
  EXPECT_THAT(
      complaint([&] { parse_player("alphabeta,syzygy=" + folder.path().string(), game("chess")); }),
      HasSubstr("no Syzygy tables"));
}

// The examples are those of the format's description.
TEST(Book, KeysAreTheFormatsOwn) {
  const auto key_after = [](std::string_view moves, std::string_view start = "") {
    chess::Board board = chess::parse_fen(start);
    for (const std::string_view move : split(moves)) board.play(chess::parse_move(board, move));
    return polyglot_key(board);
  };
  EXPECT_EQ(key_after("e4"), 0x823c9b50fd114196);
  EXPECT_EQ(key_after("e4 d5"), 0x0756b94461c50fb0);
  EXPECT_EQ(key_after("e4 d5 e5"), 0x662fafb965db29d4);
  EXPECT_EQ(key_after("e4 d5 e5 f5"), 0x22a48b5a8e47ff78);
  EXPECT_EQ(key_after("e4 d5 e5 f5 Ke2"), 0x652a607ca3f242c1);
  EXPECT_EQ(key_after("e4 d5 e5 f5 Ke2 Kf7"), 0x00fdd303c946bdd9);
  EXPECT_EQ(key_after("a4 b5 h4 b4 c4"), 0x3c8123ea7b067637);
  EXPECT_EQ(key_after("a4 b5 h4 b4 c4 bxc3 Ra3"), 0x5c3f9b829b279560);
  // A pawn that is pinned counts too.
  EXPECT_EQ(key_after("d5", "4r1k1/3p4/8/4P3/8/8/8/4K3 b - -") ^
                key_after("", "4r1k1/8/8/3pP3/8/8/8/4K3 w - -"),
            key_after("d5", "6k1/3p4/8/4P3/8/8/8/4K3 b - -") ^
                key_after("", "6k1/8/8/3pP3/8/8/8/4K3 w - -"));
}

TEST(Levels, EachBeatsTheOneBelow) {
  for (const char* name : {"connect4", "othello", "chess", "go7"}) {
    for (const auto& [stronger, weaker] :
         {std::pair("beginner", "random"), std::pair("easy", "beginner"),
          std::pair("medium", "easy"), std::pair("hard", "medium")}) {
      const MatchScore tally = match_of(name, stronger, weaker, name[0] == 'g' ? 4 : 30);
      EXPECT_GT(tally.wins, tally.losses) << name << ' ' << stronger;
    }
  }
}

TEST(Uct, PatternsMakeItStronger) {
  EXPECT_GE(match_of("othello", "uct:annealed,visits=100", "uct,visits=100", 20).wins, 17);
}

TEST(Uct, PlaysAGameThatHasNoPlayoutsOfItsOwn) {
  const auto state = position("chess", "6k1/8/6K1/8/8/8/8/R7 w");
  EXPECT_EQ(state->name_of(analyse("chess", "uct,visits=1000", *state).move()), "a1a8");
}

TEST(Tuner, RecoversTheWeightsBehindTheResults) {
  alphabeta::Outcomes outcomes;
  Rng rng(1);
  for (int i = 0; i < 200'000; ++i) {
    alphabeta::Counted& position = outcomes.positions.emplace_back();
    position.phase = static_cast<int>(rng.below(65));
    const int count = static_cast<int>(rng.below(9)) - 4;
    position.add(0, count);
    const float value =
        alphabeta::value_of(count * (40 * position.phase - 90 * (64 - position.phase)) / 64);
    outcomes.results.push_back(rng.unit() < (1 + value) / 2 ? 1 : 0);
  }
  const alphabeta::Weight found = alphabeta::tune({{{0, 0}}}, outcomes, 8)[0];
  EXPECT_NEAR(found.opening, 40, 3);
  EXPECT_NEAR(found.ending, -90, 3);
}

// Two terms win together, and are worth nothing alone.
TEST(Tuner, UnitsLearnWhatNoSumCanAndPlayAsFitted) {
  using namespace alphabeta;
  Outcomes outcomes;
  for (int i = 0; i < 40'000; ++i) {
    Counted& position = outcomes.positions.emplace_back();
    position.add(0, 3 * (i % 2));
    position.add(1, 3 * (i / 2 % 2), true);
    position.add(2, 3);
    outcomes.results.push_back(i % 4 == 3 ? 0.9F : 0.5F);
  }
  const std::vector<Weight> weights = tune({std::vector<Weight>(3), nullptr, true}, outcomes, 8);
  const Interactions<3> units{std::span(weights).first<weights_with_units(3)>()};
  const auto packed = pack<3>(weights);
  for (int i = 0; i < 4; ++i) {
    std::array<alphabeta::Levels, 2> levels{};
    WeightedSum sum{packed};
    for (const Counted::Term term : outcomes.positions[i].terms) {
      sum.add(term.index, term.for_mover());
      units.add(term.index, term.count, levels[term.opponents]);
    }
    EXPECT_NEAR(value_of(sum.total(0) + units.total(levels[0], levels[1], 0)),
                2 * outcomes.results[i] - 1, 0.08)
        << i;
  }
}

TEST(Patterns, RareOnesTakeAfterTheirKin) {
  // Of three cells, patterns 1, 3 and 9 have one stone of the mover's, and 2 one of the opponent's.
  std::vector<patterns::Evidence> evidence(27);
  evidence[1] = evidence[3] = {.played = 400, .exposure = 100};
  evidence[9] = {.played = 0, .exposure = 0.1};
  std::vector<float> strengths = patterns::estimate_strengths(evidence);
  EXPECT_NEAR(strengths[9], 4, 0.1);
  EXPECT_EQ(strengths[2], 1);

  evidence[3].played = 10;
  strengths = patterns::estimate_strengths(evidence);
  EXPECT_NEAR(strengths[1], 4, 0.1);
  EXPECT_NEAR(strengths[3], 0.1, 0.05);
}

TEST(Patterns, AFollowerKeepsUpWithStonesThatArePlacedAndFlipped) {
  const Game& othello = game("othello");
  const Grid& grid = othello.traits().grid;
  std::vector<patterns::Shape> shapes = patterns::fixed_shapes(grid);
  Rng rng(1);
  for (patterns::Shape& shape : shapes)
    std::ranges::generate(shape.strengths, [&] { return 0.5 + rng.unit(); });
  const patterns::MoveModel model(shapes, grid);
  const patterns::Follower::Wiring wiring(model, grid);
  patterns::Follower follower(wiring);
  const Record record = random_game(othello, 1);
  for (int ply = 0; ply < record.moves_size(); ++ply) {
    const auto state = replay(othello, record, ply);
    follower.look_at(*state);
    for (int cell = 0; cell < grid.cells(); ++cell)
      ASSERT_FLOAT_EQ(follower.strength(cell),
                      model.strength(patterns::stones_of(*state, grid), cell));
  }
}

TEST(Patterns, FittingAndAnnealingLearnAPlayersHabitsAndReadBack) {
  const Game& othello = game("othello");
  const Grid& grid = othello.traits().grid;
  std::vector<patterns::Choices> parts(3, patterns::Choices(grid));
  const auto player = parse_player("alphabeta,depth=1", othello)(0);
  for (int seed = 0; seed < 300; ++seed) {
    const Record record = random_game(othello, seed);
    for (int ply = 0; ply < record.moves_size(); ++ply) {
      const auto state = replay(othello, record, ply);
      parts[seed % 3].add(*state, player->decide_one(*state).move());
    }
  }
  std::vector<patterns::Shape> shapes = patterns::fixed_shapes(grid);
  const double ignorant = log_likelihood(shapes, parts[2]);
  fit(shapes, parts[0], 3);
  EXPECT_GT(log_likelihood(shapes, parts[2]), ignorant + 0.2);
  const double fixed = log_likelihood(shapes, parts[2]);
  anneal(shapes, parts[0], parts[1], 1500);
  EXPECT_GT(log_likelihood(shapes, parts[2]), fixed);

  const patterns::Stones stones = parts[2].stones(30);
  const float strength = patterns::MoveModel(shapes, grid).strength(stones, 9);
  EXPECT_NEAR(std::log(patterns::from_text(to_text(shapes, grid), grid).strength(stones, 9)),
              std::log(strength), 0.4);
  EXPECT_THAT(complaint([&] { patterns::from_text("ludus-patterns 1 8x8\n0 64 OOO", grid); }),
              HasSubstr("line 2"));
}

}  // namespace
}  // namespace ludus::test
