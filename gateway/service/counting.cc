#include "gateway/service/counting.h"

#include <algorithm>
#include <set>

#include "core/game/game.h"
#include "core/util/error.h"

namespace ludus {
namespace {

constexpr int kPlayouts = 200;

void gather_chain(const State& state, const Grid& grid, int cell, Side side, std::set<int>& chain) {
  const std::optional<Piece> stone = state.piece_at(cell);
  if (!stone || stone->side != side || !chain.insert(cell).second) return;
  const int column = cell % grid.columns;
  if (column > 0) gather_chain(state, grid, cell - 1, side, chain);
  if (column + 1 < grid.columns) gather_chain(state, grid, cell + 1, side, chain);
  for (const int next : {cell - grid.columns, cell + grid.columns}) {
    if (next >= 0 && next < grid.cells()) gather_chain(state, grid, next, side, chain);
  }
}

Count count_with(const State& state, const Grid& grid, const std::vector<float>& owners,
                 const std::vector<int>& disputed_cells) {
  const std::vector<int> estimate = dead_cells(state, owners);
  std::set<int> dead(estimate.begin(), estimate.end());
  for (const int cell : disputed_cells) {
    const auto stone = cell >= 0 && cell < grid.cells() ? state.piece_at(cell) : std::nullopt;
    if (!stone) throw InputError("disputed cell {} holds no stone", cell);
    std::set<int> chain;
    gather_chain(state, grid, cell, stone->side, chain);
    if (dead.contains(cell)) {
      for (const int member : chain) dead.erase(member);
    } else {
      dead.merge(chain);
    }
  }
  const auto finished = state.without({dead.begin(), dead.end()});
  return {*finished->outcome(), {dead.begin(), dead.end()}, finished->territory()};
}

}  // namespace

Count count_up(const State& state, const Grid& grid, const std::vector<int>& disputed_cells) {
  if (!state.komi()) return {*state.outcome()};
  if (std::ssize(disputed_cells) > grid.cells())
    throw InputError("there may be {} disputed cells at most", grid.cells());
  return count_with(state, grid, state.likely_territory(kPlayouts, 0), disputed_cells);
}

std::optional<Move> closing_pass(const State& state, const Grid& grid, float value) {
  if (!state.komi()) return std::nullopt;
  MoveList moves;
  state.legal_moves(moves);
  const auto pass =
      std::ranges::find_if(moves, [&](Move move) { return !state.cells_of(move).to; });
  if (pass == moves.end()) return std::nullopt;
  const auto next = state.clone();
  next->play(*pass);
  if (!next->outcome()) return std::nullopt;

  const std::vector<float> owners = next->likely_territory(kPlayouts, 0);
  const Count count = count_with(*next, grid, owners, {});
  int unsettled = 0;
  for (int cell = 0; cell < grid.cells(); ++cell)
    unsettled += std::abs(owners[cell] - count.territory[cell]) > 0.6F;
  const bool acceptable = count.outcome.winner == state.to_move() || value < 0;
  if (!acceptable || unsettled > 2 + grid.cells() / 40) return std::nullopt;
  return *pass;
}

}  // namespace ludus
