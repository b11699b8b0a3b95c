#include "core/util/hash.h"
#include "games/go/position.h"
#include "games/go/survey.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

template <typename Bits>
void expect_agreement(const go::Position& position, const go::Stones<Bits>& stones) {
  const go::Board& board = position.board();
  const Side side = position.to_move();
  const go::Survey survey(stones);
  const Bits self_ataris = survey.self_ataris(stones);
  const Bits forbidden = position.forbidden(stones, survey);
  for (const go::Point p : board.points()) {
    const auto has = [&](const Bits& points) { return static_cast<bool>(points & Bits::of(p)); };
    if (go::is_stone(board.at(p))) {
      for (int i = 0; i < 3; ++i)
        ASSERT_EQ(has(survey.liberties[i]), board.liberties(p, 4).size() == i + 1);
      continue;
    }
    go::Board next = board;
    ASSERT_EQ(has(survey.captures), next.place(p, side) > 0);
    ASSERT_EQ(has(survey.suicides), board.is_suicide(p, side));
    ASSERT_EQ(has(self_ataris), board.is_self_atari(p, side));
    ASSERT_EQ(has(forbidden), !position.objection(p).empty());
  }
}

std::uint64_t digest_of(const Game& rules, const State& state, int ply) {
  std::uint64_t digest = 0;
  MoveList moves;
  for (const auto list : {&State::legal_moves, &State::search_moves}) {
    (state.*list)(moves);
    for (const Move move : moves) digest = combine(digest, number_of(move));
  }
  const auto symmetry = static_cast<Symmetry>(ply % 8);
  for (const auto& encoding : rules.encodings()) {
    std::vector<float> inputs(encoding->layout().input_size());
    encoding->encode(state, symmetry, inputs);
    for (const float input : inputs) digest = combine(digest, std::bit_cast<std::uint32_t>(input));
    digest = combine(digest, encoding->slots(state, moves[0], symmetry)[0]);
  }
  return digest;
}

// Trained models depend on every bit, down to where a ladder's reading gives up.
TEST(GoEncodings, NeverChange) {
  for (const auto& [name, expected] :
       std::map<std::string, std::uint64_t>{{"go5", 0xe68b59837fec5f8d},
                                            {"go9", 0x2db7b0bc6d0f6f7c},
                                            {"go10", 0xebf3b284adc5cd52},
                                            {"go11", 0x1590fe5e0fa94258},
                                            {"go19", 0xf0b18574f04328a0}}) {
    std::uint64_t digest = 0;
    Rng rng(1);
    MoveList moves;
    for (const char* start : {"", "rules=japanese", "rules=aga", "rules=tromp-taylor"}) {
      int ply = 0;
      for (const auto state = position(name, start); !state->outcome();
           state->play(rng.pick(moves))) {
        digest = combine(digest, digest_of(game(name), *state, ply++));
        state->legal_moves(moves);
      }
    }
    EXPECT_EQ(digest, expected) << name;
  }
}

TEST(Go, PlayingManyMovesAtOnceIsPlayingEachInTurn) {
  const Game& rules = game("go7");
  for (int seed = 0; seed < 20; ++seed) {
    const Record record = random_game(rules, seed);
    const auto state = rules.start(record.start());
    for (int ply = 0; ply < record.moves_size(); state->play(move_at(record, ply++))) {
      if (ply % 7 != seed % 7) continue;
      const auto skipped = replay(rules, record, ply);
      ASSERT_EQ(digest_of(rules, *skipped, ply), digest_of(rules, *state, ply));
      ASSERT_EQ(skipped->notation(), state->notation());
    }
  }
}

TEST(GoSurvey, AgreesWithLookingAtEachPointAlone) {
  Rng rng(1);
  MoveList moves;
  for (const char* name : {"go5", "go5", "go5", "go5", "go9", "go13"}) {
    for (const char* start : {"", "rules=japanese", "rules=aga", "rules=tromp-taylor"}) {
      for (const auto state = position(name, start); !state->outcome() && !HasFailure();) {
        const go::Position& now = go::Position::of(*state);
        go::with_stones(now.board(), now.to_move(),
                        [&](const auto& stones) { expect_agreement(now, stones); });
        state->legal_moves(moves);
        state->play(rng.pick(moves));
      }
    }
  }
}

}  // namespace
}  // namespace ludus::test
