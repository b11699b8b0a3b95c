// The root of alpha-beta under endgame tables, with a worker whose every score is given.
#include "core/search/alphabeta/deepening.h"
#include "tests/support/support.h"

namespace ludus::test {
namespace {

using alphabeta::KnownScores;

constexpr Move column(int number) { return static_cast<Move>(number); }

class GivenScores final : public alphabeta::Worker {
 public:
  GivenScores(KnownScores tables, KnownScores searched)
      : tables_(std::move(tables)), searched_(std::move(searched)) {}
  MoveList start(Job /*job*/) override { return {column(0), column(1), column(2), column(3)}; }
  KnownScores known_scores() const override { return tables_; }
  std::optional<int> search_move(Move move, int /*index*/, int /*depth*/, int /*alpha*/,
                                 int /*beta*/, MoveList& /*line*/) override {
    return searched_.at(move);
  }
  Counts counts() const override { return {1}; }

 private:
  KnownScores tables_;
  KnownScores searched_;
};

std::vector<std::pair<int, int>> lines_of(const std::array<int, 4>& tables,
                                          const std::array<int, 4>& searched,
                                          const SearchObserver& observer) {
  KnownScores known;
  KnownScores found;
  for (int i = 0; i < 4; ++i) {
    known[column(i)] = tables[i];
    found[column(i)] = searched[i];
  }
  GivenScores worker(known, found);
  const auto root = position("connect4", "");
  std::vector<std::pair<int, int>> lines;
  for (const auto& candidate : deepen(worker, {root.get()}, {.depth = 6}, observer).candidates)
    lines.emplace_back(number_of(candidate.move), *candidate.score);
  return lines;
}

using testing::ElementsAre;
using testing::Pair;

TEST(EndgameTables, SearchChoosesAmongTheMovesThatKeepTheResult) {
  EXPECT_THAT(lines_of({0, -19'990, 0, 0}, {0, 900, 180, 40}, {}), ElementsAre(Pair(2, 0)));
}

TEST(EndgameTables, AWinMakesProgressAndShowsAsAWin) {
  EXPECT_THAT(lines_of({19'990, 19'995, 0, 0}, {800, 142, 0, 0}, {}), ElementsAre(Pair(1, 19'995)));
  const int mate = alphabeta::kWin - 1;
  EXPECT_THAT(lines_of({19'999, 19'999, 0, 0}, {800, mate, 0, 0}, {}), ElementsAre(Pair(1, mate)));
}

TEST(EndgameTables, OtherLinesAndChosenMovesGetTheirOwnResults) {
  EXPECT_THAT(lines_of({0, -19'990, 19'990, 0}, {5, 900, 0, 9}, {.lines = 4}),
              ElementsAre(Pair(2, 19'990), Pair(3, 0), Pair(0, 0), Pair(1, -19'990)));
  EXPECT_THAT(lines_of({0, -19'990, 19'990, 0}, {5, 900, 0, 9}, {.only = {column(0), column(1)}}),
              ElementsAre(Pair(0, 0)));
}

}  // namespace
}  // namespace ludus::test
