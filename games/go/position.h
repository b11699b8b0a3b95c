#pragma once

#include <vector>

#include "core/game/state.h"
#include "core/game/territory.h"
#include "games/go/setup.h"
#include "games/go/survey.h"

namespace ludus::go {

// A game of Go. A move's number is its cell; a pass comes after the last cell.
class Position final : public CopyableState<Position>, public Territory {
 public:
  static constexpr int kRemembered = 8;

  explicit Position(const Setup& setup);

  // These look back fewer than kRemembered moves. Before the first, the board is as it was set up.
  const Board& board(int moves_ago = 0) const {
    return boards_[std::max(plies_ - moves_ago, 0) % kRemembered];
  }
  // kNowhere for a pass, or before the first move.
  Point played(int moves_ago) const {
    return moves_ago < plies_ ? played_[(plies_ - moves_ago) % kRemembered] : kNowhere;
  }
  // Where a ko could not be retaken at once on that board; kNowhere if there was no ko.
  Point ko(int moves_ago = 0) const { return kos_[std::max(plies_ - moves_ago, 0) % kRemembered]; }
  int plies() const { return plies_; }
  int passes() const { return passes_; }
  const Rules& rules() const { return rules_; }
  bool has_button() const { return has_button_; }  // That nobody has taken yet.
  float komi() const override { return komi_; }
  float area_offset() const override;
  std::string rules_name() const override { return rules_ == Rules() ? "" : rules_.notation(); }

  Move pass() const { return static_cast<Move>(board().points().size()); }
  // Why the side to move may not play there; empty if it may.
  std::string_view objection(Point p) const;
  // The empty points that have an objection, given a survey of the chains beside them.
  template <typename Bits>
  Bits forbidden(const Stones<Bits>& stones, const Survey<Bits>& survey) const {
    Bits found = rules_.suicide ? Bits() : survey.suicides;
    const Bits doubtful = ((occupied_before<Bits>() & stones.empty) | survey.suicides) - found;
    const Bits removes = survey.captures | survey.suicides;
    (doubtful - removes).for_each_point([&](Point p) {
      if (repeats(board().hash_with(p, stone_of(turn_)))) found = found | Bits::of(p);
    });
    (doubtful & removes).for_each_point([&](Point p) {
      if (!objection(p).empty()) found = found | Bits::of(p);
    });
    return found;
  }
  // Like parse_move, but takes whatever `can_follow` does.
  Move parse_any_move(std::string_view text) const;

  Side to_move() const override { return turn_; }
  void legal_moves(MoveList& moves) const override;
  // Leaves out settled areas, and leaves out passing while there is anything else worth playing. So
  // dead stones are captured or enclosed before a game is scored.
  void search_moves(MoveList& moves) const override;
  bool is_legal(Move move) const override;
  // Also the suicide of a chain, and any repetition.
  bool can_follow(Move move) const override;
  void play(Move move) override;
  void play_all(std::span<const Move> moves) override;
  std::optional<Outcome> outcome() const override;
  std::vector<std::int8_t> owners() const override;
  std::vector<float> likely_owners(int playouts, std::uint64_t seed) const override;
  std::vector<int> dead_cells(const std::vector<float>& likely_owners) const override;
  Count count_without(const std::vector<int>& dead) const override;
  Count count(const std::vector<float>& likely_owners,
              const std::vector<int>& disputed_cells) const override;
  std::vector<int> seki_cells(const std::vector<int>& dead) const override;
  int threats_to(Side side, const std::vector<int>& owners) const override;
  std::uint64_t hash() const override;
  std::optional<std::uint64_t> transposition_key() const override;
  std::string notation() const override;
  std::string name_of(Move move) const override;
  Move parse_move(std::string_view text) const override;
  std::optional<Piece> piece_at(int cell) const override;
  MoveCells cells_of(Move move) const override;

 private:
  // What the superko rule must not see twice.
  std::uint64_t situation(std::uint64_t board_hash, Side to_move) const;
  template <typename Bits>
  Bits occupied_before() const {
    Bits points;
    for (int row = 0; row < board().size(); ++row) points.add_row(row, ever_occupied_[row]);
    return points;
  }
  void note_situation(const Board& board);
  bool repeats(std::uint64_t next_board_hash) const;
  Board without(const std::vector<int>& cells) const;
  std::vector<std::int8_t> owners_of(const Board& board) const;
  // Black's and White's.
  std::array<int, 2> group_taxes(const Board& board) const;
  float margin_of(const Board& board, const std::vector<std::int8_t>& owners) const;
  // Returns where a ko may not be retaken at once.
  Point play_on(Board& board, Point p);
  void note_pass();
  void note_stone();
  std::array<Board, kRemembered> boards_;
  std::array<Point, kRemembered> played_{};
  std::array<Point, kRemembered> kos_{};
  std::vector<std::uint64_t> seen_;  // Every situation so far.
  std::bitset<2048> maybe_seen_;     // By the low bits of each, so that most need no search.
  // The columns of each row. A stone anywhere else makes a new board for certain.
  std::array<std::uint32_t, kLargestSize> ever_occupied_{};
  Side turn_;
  Rules rules_;
  float komi_;
  float bonus_;
  std::array<int, 2> placed_;  // Each side's stones, whether on the board or captured.
  bool has_button_;
  bool takes_handicap_;  // Whether Black's stones still count as handicap.
  int plies_ = 0;
  int passes_ = 0;
};

}  // namespace ludus::go
