#include "games/go/playouts.h"

namespace ludus::go {
namespace {

class Playout {
 public:
  Playout(const Position& position, Rng& rng) : board_(position.board()), rng_(rng) {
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
    for (std::size_t untried = empty_.size(); untried > 0; --untried) {
      std::swap(empty_[rng_.below(untried)], empty_[untried - 1]);
      const Point p = empty_[untried - 1];
      if (board_.is_eye(p, side) || board_.is_suicide(p, side) || retakes_ko(p, side, banned))
        continue;
      empty_[untried - 1] = empty_.back();
      empty_.pop_back();
      if (board_.place(p, side) > 0) find_empty_points();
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

  Board board_;
  Rng& rng_;
  std::vector<Point> empty_;
  std::uint64_t previous_ = 0;
};

class GoPlayouts final : public Playouts {
 public:
  float play_out(State& state, Rng& rng) const override {
    if (const std::optional<Outcome> outcome = state.outcome())
      return outcome->value_for(Side::kFirst);
    const Position& position = Position::of(state);
    const Playout playout(position, rng);
    float lead = -position.komi();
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
