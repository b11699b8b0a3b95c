#include "core/search/alphabeta/move_history.h"

#include "tests/support/support.h"

namespace ludus::test {
namespace {

using namespace alphabeta;

MovePicker::Entry entry(int number, int order, int circumstance = 0) {
  return MovePicker::entry_of(static_cast<Move>(number), order, number, circumstance);
}

std::vector<int> ordered(const MoveHistory& history,
                         const std::vector<MovePicker::Entry>& entries) {
  MovePicker moves;
  for (const MovePicker::Entry& each : entries) moves.add(each);
  history.order(moves, 0);
  std::vector<int> numbers(entries.size());
  for (int i = 0; i < moves.size(); ++i) numbers[i] = number_of(moves.pick(i).move);
  return numbers;
}

TEST(MoveHistory, ACaptureThatRefutesGoesBeforeOneThatFailedButNoQuietMoveDoes) {
  const auto history = std::make_unique<MoveHistory>();
  const std::vector tried = {entry(1, kGoodTactic + 500), entry(2, kGoodTactic)};
  const std::vector quiet = {entry(3, 0)};
  EXPECT_THAT(ordered(*history, {quiet[0], tried[0], tried[1]}), testing::ElementsAre(1, 2, 3));
  for (int i = 0; i < 100; ++i) {
    history->reward(tried, 10, 0);
    history->reward(quiet, 10, 0);
  }
  EXPECT_THAT(ordered(*history, {quiet[0], tried[0], tried[1]}), testing::ElementsAre(2, 1, 3));
}

TEST(MoveHistory, AMoveHasAHistoryForEachCircumstance) {
  const auto history = std::make_unique<MoveHistory>();
  history->adjust_anywhere(entry(1, 0, 2), 700, 0);
  EXPECT_EQ(history->score_of(entry(1, 0, 2), 0), 700);
  EXPECT_EQ(history->score_of(entry(1, 0, 3), 0), 0);
}

}  // namespace
}  // namespace ludus::test
