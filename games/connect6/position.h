#pragma once

#include <array>

#include "core/game/state.h"

namespace ludus::connect6 {

constexpr int kWinningLength = 6;
constexpr std::string_view kColumnLetters = "abcdefghijklmnopqrs";

struct Direction {
  int down;
  int across;
};
constexpr std::array<Direction, 4> kDirections = {{{0, 1}, {1, 0}, {1, 1}, {1, -1}}};

// Black places one stone, and then each side two in turn, until one has six or more in a row. A
// move is one stone, and its number is the stone's cell.
class Position final : public CopyableState<Position> {
 public:
  explicit Position(Grid grid) : grid_(grid), stones_(grid.cells()) {}

  std::optional<Side> stone_at(int cell) const { return stones_[cell]; }
  bool has_two_stones_left() const { return played_.size() % 2 == 1; }

  Side to_move() const override { return static_cast<Side>((played_.size() + 1) / 2 % 2); }
  void legal_moves(MoveList& moves) const override;
  bool is_legal(Move move) const override;
  void play(Move move) override;
  std::optional<Outcome> outcome() const override;
  std::uint64_t hash() const override { return hash_; }
  std::optional<std::uint64_t> transposition_key() const override { return hash_; }

  std::string notation() const override;
  std::string name_of(Move move) const override;
  Move parse_move(std::string_view text) const override;

  std::optional<Piece> piece_at(int cell) const override;
  MoveCells cells_of(Move move) const override { return {std::nullopt, number_of(move)}; }
  std::vector<int> highlights() const override;

 private:
  // How many more stones of its side follow the one on `cell` without a gap.
  int run_from(int cell, Direction direction) const;
  bool wins_along(int cell, Direction direction) const;

  Grid grid_;
  std::vector<std::optional<Side>> stones_;
  MoveList played_;
  std::optional<Side> winner_;
  std::uint64_t hash_ = 0;  // The stones tell whose turn it is.
};

}  // namespace ludus::connect6
