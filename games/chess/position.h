#pragma once

#include <vector>

#include "core/game/state.h"
#include "games/chess/board.h"

namespace ludus::chess {

// Cells run from a8, as White sees the board. It turns a cell into a square too.
constexpr int cell_of(Square square) { return square ^ 56; }

// A game of chess or Chess960. The third repetition and the fiftieth quiet move end it.
class Position final : public CopyableState<Position> {
 public:
  struct Played {
    std::uint8_t from;
    std::uint8_t to;
    std::optional<Kind> captured;
    bool castled;
  };
  static constexpr int kRemembered = 8;

  explicit Position(const Board& board) : board_(board), seen_{board.hash()} {}

  const Board& board() const { return board_; }
  // Looks back fewer than kRemembered moves; null before the first.
  const Played* played(int moves_ago) const {
    return moves_ago < plies_ ? &played_[(plies_ - 1 - moves_ago) % kRemembered] : nullptr;
  }
  const std::vector<std::uint64_t>& seen() const { return seen_; }
  // How often this position has stood before.
  int repetitions() const;

  Side to_move() const override { return board_.turn; }
  void legal_moves(MoveList& moves) const override;
  bool is_legal(Move move) const override { return board_.is_legal(move); }
  void play(Move move) override;
  std::optional<Outcome> outcome() const override;
  std::uint64_t hash() const override { return seen_.back(); }
  // Only a capture or a pawn's move rules out repeating an earlier position.
  std::optional<std::uint64_t> transposition_key() const override {
    return seen_.size() == 1 ? std::optional(hash()) : std::nullopt;
  }
  std::string notation() const override;
  std::string name_of(Move move) const override;
  std::string label_of(Move move) const override;
  Move parse_move(std::string_view text) const override;
  std::optional<Piece> piece_at(int cell) const override;
  MoveCells cells_of(Move move) const override;
  std::vector<int> highlights() const override;

 private:
  Board board_;
  std::vector<std::uint64_t> seen_;  // Every position since the last capture or pawn move.
  std::array<Played, kRemembered> played_{};
  int plies_ = 0;
};

}  // namespace ludus::chess
