#include "games/go/chain_board.h"

#include <gtest/gtest.h>

#include "core/util/random.h"

namespace ludus::go {
namespace {

TEST(ChainBoard, AgreesWithTheBoardThatKeepsNoChains) {
  Rng rng(1);
  for (const int size : {5, 9, 19}) {
    Board board(size);
    ChainBoard chains(board);
    for (int turn = 0; turn < 20'000; ++turn) {
      if (turn % 700 == 0) chains = ChainBoard(board);
      const Point p = board.point_of(static_cast<int>(rng.below(size * size)));
      const auto side = static_cast<Side>(rng.below(2));
      if (board.at(p) != Stone::kEmpty) continue;
      ASSERT_EQ(chains.is_suicide(p, side), board.is_suicide(p, side));
      if (board.is_suicide(p, side)) continue;
      ASSERT_EQ(chains.is_self_atari(p, side), board.is_self_atari(p, side));
      ASSERT_EQ(chains.place(p, side), board.place(p, side));
      ASSERT_EQ(chains.stones().hash(), board.hash());
    }
  }
}

}  // namespace
}  // namespace ludus::go
