// Position's side of the Territory interface: dead stones and the final count.
#include <algorithm>
#include <numeric>
#include <set>

#include "core/util/error.h"
#include "games/go/life.h"
#include "games/go/position.h"
#include "games/go/threats.h"

namespace ludus::go {
namespace {

// A chain is dead if the mean ownership of its stones is this far on the opponent's side.
constexpr float kDeadOwnership = 0.2F;

void toggle(const Board& board, int cell, std::set<int>& dead) {
  const bool was_dead = dead.contains(cell);
  for (const Point stone : board.chain(board.point_of(cell)))
    was_dead ? void(dead.erase(board.cell_of(stone))) : void(dead.insert(board.cell_of(stone)));
}

}  // namespace

Board Position::without(const std::vector<int>& cells) const {
  Board cleared = board();
  for (const int cell : cells) cleared.set(cleared.point_of(cell), Stone::kEmpty);
  return cleared;
}

std::vector<std::int8_t> Position::owners_of(const Board& board) const {
  const Owners areas =
      rules_.tax == Rules::Tax::kNone ? final_areas(board) : areas_outside_seki(board);
  std::vector<std::int8_t> owners;
  for (const Point p : board.points()) {
    owners.push_back(
        static_cast<std::int8_t>((areas[p] == Stone::kBlack) - (areas[p] == Stone::kWhite)));
  }
  return owners;
}

std::array<int, 2> Position::group_taxes(const Board& board) const {
  if (rules_.tax != Rules::Tax::kAll) return {};
  const auto [black, white] = groups_outside_seki(board);
  return {2 * black, 2 * white};
}

// A button that is still there goes to the side to move.
float Position::margin_of(const Board& board, const std::vector<std::int8_t>& owners) const {
  const auto [black_tax, white_tax] = group_taxes(board);
  return std::accumulate(owners.begin(), owners.end(), 0) - black_tax + white_tax - area_offset() +
         (has_button_ ? sign_of(turn_) / 2 : 0);
}

std::vector<int> Position::dead_cells(const std::vector<float>& likely_owners) const {
  const Owners settled = pass_alive_areas(board());
  std::vector<int> cells;
  for (const Point p : board().points()) {
    if (!is_stone(board().at(p)) || settled[p] == board().at(p)) continue;
    const Group chain = board().chain(p);
    float sum = 0;
    for (const Point stone : chain) sum += likely_owners[board().cell_of(stone)];
    if (settled[p] != Stone::kEmpty ||
        sum / chain.size() * sign_of(side_of(board().at(p))) < -kDeadOwnership)
      cells.push_back(board().cell_of(p));
  }
  return cells;
}

std::vector<int> Position::seki_cells(const std::vector<int>& dead) const {
  const PointSet stones = seki_stones(without(dead));
  std::vector<int> cells;
  for (const Point p : board().points()) {
    if (stones[p]) cells.push_back(board().cell_of(p));
  }
  return cells;
}

// Only chains on a border matter. One inside a dead group may well be there to be captured.
int Position::threats_to(Side side, const std::vector<int>& owners) const {
  const auto lives = [&](Point p, Side owner) {
    return board().at(p) == stone_of(owner) && owners[board().cell_of(p)] != -sign_of(owner);
  };
  PointSet stones;
  for (const Point p : board().points()) {
    if (stones[p] || !lives(p, side) ||
        std::ranges::none_of(neighbours(p), [&](Point next) { return lives(next, other(side)); }))
      continue;
    for (const Point stone : board().chain(p)) stones[stone] = true;
  }
  return count_threats(board(), side, stones);
}

Count Position::count_without(const std::vector<int>& dead) const {
  const Board cleared = without(dead);
  Count count{.dead = dead, .owners = owners_of(cleared)};
  const float margin = margin_of(cleared, count.owners);
  count.outcome = Outcome::on_points(margin, "two passes");
  count.points[0] = std::ranges::count(count.owners, 1) - group_taxes(cleared)[0];
  if (rules_.by_territory())
    count.points[0] += placed_[1] - cleared.count(Stone::kWhite) - cleared.count(Stone::kBlack);
  count.points[1] = count.points[0] - margin;
  return count;
}

Count Position::count(const std::vector<float>& likely_owners,
                      const std::vector<int>& disputed_cells) const {
  const int cells = board().points().size();
  if (std::ssize(disputed_cells) > cells)
    throw InputError("there may be {} disputed cells at most", cells);
  const std::vector<int> estimate = dead_cells(likely_owners);
  std::set<int> dead(estimate.begin(), estimate.end());
  for (const int cell : disputed_cells) {
    if (cell < 0 || cell >= cells || !piece_at(cell))
      throw InputError("disputed cell {} holds no stone", cell);
    toggle(board(), cell, dead);
  }
  return count_without({dead.begin(), dead.end()});
}

}  // namespace ludus::go
