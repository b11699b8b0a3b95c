#pragma once

#include "core/game/state.h"
#include "core/game/territory.h"
#include "games/othello/board.h"

namespace ludus::othello {

// A move's number is its cell.
constexpr auto kPass = static_cast<Move>(64);

class Position final : public CopyableState<Position>, public Ownership {
 public:
  Position() = default;
  // 64 cells and the side to move, as in .obf. Whatever follows a semicolon is ignored. Throws
  // InputError.
  explicit Position(std::string_view text);

  const Board& board() const { return board_; }

  Side to_move() const override { return turn_; }
  void legal_moves(MoveList& moves) const override;
  bool is_legal(Move move) const override;
  void play(Move move) override;
  std::optional<Outcome> outcome() const override;
  std::vector<std::int8_t> owners() const override;
  std::uint64_t hash() const override;
  std::optional<std::uint64_t> transposition_key() const override { return hash(); }
  std::string notation() const override;
  std::string name_of(Move move) const override;
  Move parse_move(std::string_view text) const override;
  std::optional<Piece> piece_at(int cell) const override;
  MoveCells cells_of(Move move) const override;

 private:
  Board board_;
  Side turn_ = Side::kFirst;
};

}  // namespace ludus::othello
