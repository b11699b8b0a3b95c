// Position's side of the Territory interface: dead stones and the final count.
#include <algorithm>
#include <cmath>
#include <set>

#include "core/util/error.h"
#include "games/go/position.h"

namespace ludus::go {
namespace {

constexpr int kPlayouts = 200;

void gather_chain(const Board& board, Point p, Stone colour, std::set<int>& cells) {
  if (board.at(p) != colour || !cells.insert(board.cell_of(p)).second) return;
  for (const int step : {-1, 1, -kStride, kStride}) gather_chain(board, p + step, colour, cells);
}

}  // namespace

std::vector<int> Position::dead_cells(const std::vector<float>& likely_owners) const {
  std::vector<int> cells;
  for (int cell = 0; cell < std::ssize(likely_owners); ++cell) {
    const std::optional<Piece> stone = piece_at(cell);
    if (stone && likely_owners[cell] * sign_of(stone->side) < -0.4F) cells.push_back(cell);
  }
  return cells;
}

Count Position::count_without(const std::vector<int>& dead) const {
  Setup cleared{board(), turn_, komi_};
  for (const int cell : dead) cleared.board.set(board().point_of(cell), Stone::kEmpty);
  Position finished(cleared);
  finished.passes_ = 2;
  return {*finished.outcome(), dead, finished.owners()};
}

Count Position::count(const std::vector<int>& disputed_cells) const {
  const int cells = board().points().size();
  if (std::ssize(disputed_cells) > cells)
    throw InputError("there may be {} disputed cells at most", cells);
  const std::vector<int> estimate = dead_cells(likely_owners(kPlayouts, 0));
  std::set<int> dead(estimate.begin(), estimate.end());
  for (const int cell : disputed_cells) {
    if (cell < 0 || cell >= cells || !piece_at(cell))
      throw InputError("disputed cell {} holds no stone", cell);
    std::set<int> chain;
    gather_chain(board(), board().point_of(cell), board().at(board().point_of(cell)), chain);
    if (dead.contains(cell)) {
      for (const int member : chain) dead.erase(member);
    } else {
      dead.merge(chain);
    }
  }
  return count_without({dead.begin(), dead.end()});
}

std::optional<Move> Position::closing_pass(float value) const {
  Position next = *this;
  next.play(pass());
  if (!next.outcome()) return std::nullopt;
  const std::vector<float> likely = next.likely_owners(kPlayouts, 0);
  const Count final_count = next.count_without(next.dead_cells(likely));
  std::size_t unsettled = 0;
  for (std::size_t cell = 0; cell < likely.size(); ++cell)
    unsettled += std::abs(likely[cell] - final_count.owners[cell]) > 0.6F;
  const bool acceptable = final_count.outcome.winner == turn_ || value < 0;
  if (!acceptable || unsettled > 2 + likely.size() / 40) return std::nullopt;
  return pass();
}

}  // namespace ludus::go
