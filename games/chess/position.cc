#include "games/chess/position.h"

#include <algorithm>

#include "core/util/text.h"
#include "games/chess/fen.h"
#include "games/chess/moves.h"
#include "games/chess/notation.h"

namespace ludus::chess {

int Position::repetitions() const {
  return static_cast<int>(std::ranges::count(seen_, seen_.back())) - 1;
}

void Position::legal_moves(MoveList& moves) const { list_moves(board_, moves); }

void Position::play(Move move) {
  played_[plies_++ % kRemembered] = {static_cast<std::uint8_t>(from_of(move)),
                                     static_cast<std::uint8_t>(destination(board_, move)),
                                     board_.captured_by(move), board_.is_castling(move)};
  const Board before = board_;
  board_.play(move);
  const std::uint64_t key = hash() ^ board_.hash_change(before);
  if (board_.quiet_plies == 0) seen_.clear();
  seen_.push_back(key);
}

std::optional<Outcome> Position::outcome() const {
  if (count_moves(board_) == 0)
    return board_.checkers() ? Outcome{other(board_.turn), "checkmate"}
                             : Outcome{std::nullopt, "stalemate"};
  if (board_.has_insufficient_material()) return Outcome{std::nullopt, "insufficient material"};
  if (board_.quiet_plies >= 100) return Outcome{std::nullopt, "fifty-move rule"};
  if (repetitions() >= 2) return Outcome{std::nullopt, "threefold repetition"};
  return std::nullopt;
}

std::string Position::notation() const { return to_fen(board_); }

std::string Position::name_of(Move move) const { return to_uci(board_, move); }

std::string Position::label_of(Move move) const { return to_san(board_, move); }

Move Position::parse_move(std::string_view text) const { return chess::parse_move(board_, text); }

std::optional<Piece> Position::piece_at(int cell) const {
  constexpr std::array<std::string_view, 6> kNames = {"pawn", "knight", "bishop",
                                                      "rook", "queen",  "king"};
  const Square square = cell_of(cell);
  if (!(board_.occupied() & bit(square))) return std::nullopt;
  const Side side = board_.side_at(square);
  const Kind kind = board_.kind_at(square);
  return Piece{side, kNames[kind],
               side == kWhite ? kKindLetters[kind] : to_lower(kKindLetters[kind])};
}

MoveCells Position::cells_of(Move move) const {
  return {cell_of(from_of(move)), cell_of(destination(board_, move))};
}

std::vector<int> Position::highlights() const {
  if (!board_.checkers()) return {};
  return {cell_of(board_.king(board_.turn))};
}

}  // namespace ludus::chess
