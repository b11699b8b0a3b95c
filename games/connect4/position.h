#pragma once

#include <array>

#include "core/game/state.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "games/connect4/board.h"

namespace ludus::connect4 {

// A move's number is its column, from 0.
class Position final : public CopyableState<Position> {
 public:
  Position() = default;
  const Board& board() const { return board_; }

  Side to_move() const override { return board_.to_move(); }

  void legal_moves(MoveList& moves) const override { list_columns(board_.playable(), moves); }

  // A move that wins at once, or else those that do not lose at once.
  void search_moves(MoveList& moves) const override {
    const Bits wins = board_.winning_cells();
    const Bits sound = wins ? wins & -wins : board_.safe_cells();
    list_columns(sound ? sound : board_.playable(), moves);
  }

  bool is_legal(Move move) const override {
    return number_of(move) < kGrid.columns && board_.landing(number_of(move)) && !board_.lost();
  }

  void play(Move move) override {
    columns_[played_++] = static_cast<char>('1' + number_of(move));
    board_ = board_.after(number_of(move));
  }

  std::optional<Outcome> outcome() const override {
    if (board_.lost()) return Outcome{other(to_move()), "four in a row"};
    if (!board_.empty()) return Outcome{std::nullopt, "full board"};
    return std::nullopt;
  }

  std::uint64_t hash() const override { return combine(mix(board_.mine), board_.theirs); }
  std::optional<std::uint64_t> transposition_key() const override { return hash(); }
  std::string notation() const override { return {columns_.data(), played_}; }
  std::string name_of(Move move) const override { return std::to_string(number_of(move) + 1); }

  Move parse_move(std::string_view text) const override {
    if (text.size() != 1 || text[0] < '1' || text[0] > '7')
      throw InputError("a move is a column from 1 to 7");
    const auto move = static_cast<Move>(text[0] - '1');
    if (outcome()) throw InputError("the game is over");
    if (!is_legal(move)) throw InputError("the column is full");
    return move;
  }

  std::optional<Piece> piece_at(int cell) const override {
    if (board_.empty() & bit_of(cell)) return std::nullopt;
    const Side side = board_.mine & bit_of(cell) ? to_move() : other(to_move());
    return Piece{side, "disc", side == Side::kFirst ? 'X' : 'O'};
  }

  MoveCells cells_of(Move move) const override {
    return {std::nullopt, cell_of(board_.landing(number_of(move)))};
  }

  std::vector<int> highlights() const override {
    const Bits discs = board_.theirs;
    // Only the top of a column counts as completing it.
    const Bits top = discs & discs << 1 & discs << 2 & discs << 3;
    std::vector<int> cells;
    for (Bits four = (completions(discs) & discs) | top >> 1 | top >> 2 | top >> 3; four;
         four &= four - 1)
      cells.push_back(cell_of(four));
    return cells;
  }

 private:
  void list_columns(Bits cells, MoveList& moves) const {
    moves.clear();
    if (board_.lost()) return;
    for (; cells; cells &= cells - 1)
      moves.push_back(static_cast<Move>(std::countr_zero(cells) / kColumnBits));
  }

  Board board_;
  std::array<char, kGrid.cells()> columns_{};
  std::size_t played_ = 0;
};

}  // namespace ludus::connect4
