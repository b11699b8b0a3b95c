#include "games/go/playouts.h"

#include <algorithm>

#include "games/go/chain_board.h"

namespace ludus::go {
namespace {

constexpr int kLargestNakade = 6;

// The vital point of a shape that makes only one eye once the opponent has played there, such as
// three in a row or the bulky five. kNowhere for any other shape.
Point vital_point(const Board& board, const Group& shape) {
  if (shape.size() > kLargestNakade) return kNowhere;
  const auto degree = [&](Point p) { return board.count_around(p, board.at(p)); };
  int ends_of_links = 0;
  for (const Point p : shape) ends_of_links += degree(p);
  const bool has_square = ends_of_links / 2 >= shape.size();
  const Point centre = *std::ranges::max_element(shape, {}, degree);
  return degree(centre) + 1 + has_square >= shape.size() ? centre : kNowhere;
}

// Whether an enemy chain beside these stones has two liberties besides their last one. They then
// do not fill the only eye space of a group that is shut in.
bool touches_roomy_enemy(const Board& board, const Group& chain, Point last, Side side) {
  return std::ranges::any_of(chain, [&](Point stone) {
    return std::ranges::any_of(neighbours(stone), [&](Point next) {
      if (board.at(next) != stone_of(other(side))) return false;
      const Liberties liberties = board.liberties(next, 3);
      return liberties.size() - std::ranges::count(liberties, last) >= 2;
    });
  });
}

// A sacrifice helps only if the opponent is left with one eye after capturing it. Any other
// self-atari, or one by a chain with an eye, would throw away a group, as one would in a seki.
bool is_wasteful(const ChainBoard& chains, Point p, Side side) {
  if (!chains.is_self_atari(p, side)) return false;
  Board next = chains.stones();
  next.place(p, side);
  const Point last = next.liberties(p, 1)[0];
  const Group chain = next.chain(p, kLargestNakade);
  return next.is_eye(last, side) || vital_point(next, chain) == kNowhere ||
         (chain.size() >= 3 && touches_roomy_enemy(next, chain, last, side));
}

// Whether the move closes in on enemy stones of a killing shape, inside a group that has no other
// eye. Capturing them would leave it with one, where leaving them is a seki.
bool spoils_seki(const Board& board, Point p, Side side) {
  if (board.count_around(p, Stone::kEmpty) > 0) return false;
  const auto around = neighbours(p);
  const auto beside = [&](Side owner) {
    return std::ranges::find(around, stone_of(owner), [&](Point next) { return board.at(next); });
  };
  const auto* own = beside(side);
  const auto* enemy = beside(other(side));
  if (own == around.end() || enemy == around.end()) return false;
  const Group inside = board.chain(*enemy, kLargestNakade);
  if (inside.size() < 3 || vital_point(board, inside) == kNowhere ||
      board.liberties(*enemy, 3).size() != 2)
    return false;
  return std::ranges::none_of(board.chain(*own), [&](Point stone) {
    return std::ranges::any_of(neighbours(stone),
                               [&](Point next) { return board.is_eye(next, side); });
  });
}

// The vital point of a small eye space beside the last move, which both sides want.
Point urgent_point(const Board& board, Point last) {
  for (const Point p : neighbours(last)) {
    if (board.at(p) != Stone::kEmpty || board.count_around(p, Stone::kEmpty) == 0) continue;
    const Group space = board.chain(p, kLargestNakade);
    const auto touches = [&](Stone stone) {
      return std::ranges::any_of(space, [&](Point in) { return board.count_around(in, stone); });
    };
    if (space.size() < 3 || space.size() > kLargestNakade ||
        (touches(Stone::kBlack) && touches(Stone::kWhite)))
      continue;
    // Whoever plays first in a square of four only turns it into a bent three.
    const Point vital = vital_point(board, space);
    if (vital == kNowhere) continue;
    const bool is_square = space.size() == 4 && board.count_around(vital, Stone::kEmpty) == 2;
    if (!is_square) return vital;
  }
  return kNowhere;
}

class Playout {
 public:
  Playout(const Position& position, Rng& rng) : chains_(position.board()), rng_(rng) {
    find_empty_points();
    Side side = position.to_move();
    for (int passes = 0, left = 3 * board_.points().size(); passes < 2 && left > 0;
         --left, side = other(side))
      passes = play(side) ? 0 : passes + 1;
  }

  // At the end of a playout, the only empty points are eyes and shared liberties.
  int owner(Point p) const {
    if (is_stone(board_.at(p))) return board_.at(p) == Stone::kBlack ? 1 : -1;
    return (board_.count_around(p, Stone::kBlack) > 0) -
           (board_.count_around(p, Stone::kWhite) > 0);
  }

 private:
  void find_empty_points() {
    empty_.clear();
    for (const Point p : board_.points()) {
      if (board_.at(p) == Stone::kEmpty) empty_.push_back(p);
    }
  }

  // Returns false for a pass.
  bool play(Side side) {
    const std::uint64_t banned = std::exchange(previous_, board_.hash());
    const Point last = std::exchange(last_, kNowhere);
    Point urgent = last == kNowhere ? kNowhere : urgent_point(board_, last);
    for (std::size_t untried = empty_.size(); untried > 0; --untried) {
      const auto pick = urgent == kNowhere
                            ? empty_.begin() + rng_.below(untried)
                            : std::ranges::find(empty_, std::exchange(urgent, kNowhere));
      std::swap(*pick, empty_[untried - 1]);
      const Point p = empty_[untried - 1];
      if (board_.is_eye(p, side) || chains_.is_suicide(p, side) || retakes_ko(p, side, banned) ||
          is_wasteful(chains_, p, side) || spoils_seki(board_, p, side))
        continue;
      last_ = p;
      empty_[untried - 1] = empty_.back();
      empty_.pop_back();
      if (chains_.place(p, side) > 0) find_empty_points();
      return true;
    }
    return false;
  }

  bool retakes_ko(Point p, Side side, std::uint64_t banned) const {
    if (board_.count_around(p, Stone::kEmpty) + board_.count_around(p, stone_of(side)) > 0)
      return false;
    Board next = board_;
    next.place(p, side);
    return next.hash() == banned;
  }

  ChainBoard chains_;
  const Board& board_ = chains_.stones();
  Rng& rng_;
  std::vector<Point> empty_;
  std::uint64_t previous_ = 0;
  Point last_ = kNowhere;
};

class GoPlayouts final : public Playouts {
 public:
  float play_out(State& state, Rng& rng) const override {
    if (const std::optional<Outcome> outcome = state.outcome())
      return outcome->value_for(Side::kFirst);
    const Position& position = Position::of(state);
    const Playout playout(position, rng);
    float lead = -position.area_offset();
    for (const Point p : position.board().points()) lead += playout.owner(p);
    return Outcome::on_points(lead, "").value_for(Side::kFirst);
  }
};

}  // namespace

std::shared_ptr<const Playouts> make_playouts() { return std::make_shared<GoPlayouts>(); }

std::vector<float> estimate_ownership(const Position& position, int playouts, std::uint64_t seed) {
  const Group& points = position.board().points();
  std::vector<int> sums(points.size());
  Rng rng(seed);
  for (int i = 0; i < playouts; ++i) {
    const Playout playout(position, rng);
    for (int cell = 0; cell < points.size(); ++cell) sums[cell] += playout.owner(points[cell]);
  }
  std::vector<float> means(sums.begin(), sums.end());
  for (float& mean : means) mean /= playouts;
  return means;
}

}  // namespace ludus::go
