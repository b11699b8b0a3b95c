#include "games/chess/notation.h"

#include "core/util/error.h"
#include "core/util/text.h"
#include "games/chess/fen.h"
#include "games/chess/moves.h"

namespace ludus::chess {
namespace {

constexpr Bitboard kAnywhere = ~Bitboard{0};
constexpr const char* kNoSuchMove = "no piece can make it";

constexpr bool is_file(char c) { return c >= 'a' && c <= 'h'; }
constexpr bool is_rank(char c) { return c >= '1' && c <= '8'; }

std::optional<Kind> kind_named(char letter) {
  for (const Kind kind : kKinds) {
    if (kKindLetters[kind] == letter) return kind;
  }
  return std::nullopt;
}

// What a written move says, each part of which may be left out but for `to`.
struct Pattern {
  std::optional<Kind> kind;
  Bitboard from = kAnywhere;
  Square to = 0;
  Kind promotion = kPawn;
};

std::string_view without_marks(std::string_view text) {
  while (!text.empty() && !is_letter(text.back()) && !is_digit(text.back())) text.remove_suffix(1);
  for (const std::string_view suffix : {"e.p", "ep"}) {
    if (text.ends_with(suffix)) text.remove_suffix(suffix.size());
  }
  return text;
}

// From the end, where the destination is.
Pattern read_pattern(std::string_view text) {
  Pattern pattern;
  if (text.size() > 2 && is_letter(text.back())) {
    pattern.promotion = kind_named(to_upper(text.back())).value_or(kKing);
    text.remove_suffix(is_digit(text[text.size() - 2]) ? 1 : 2);
  }
  const std::optional<Square> to =
      text.size() < 2 ? std::nullopt : parse_square(text.substr(text.size() - 2));
  if (!to) throw InputError("it is neither SAN nor UCI notation");
  pattern.to = *to;
  text.remove_suffix(2);
  if (text.ends_with('x') || text.ends_with('-') || text.ends_with(':')) text.remove_suffix(1);
  if (!text.empty() && is_rank(text.back())) {
    pattern.from &= rank_bits(text.back() - '1');
    text.remove_suffix(1);
  }
  if (!text.empty() && is_file(text.back())) {
    pattern.from &= file_bits(text.back() - 'a');
    text.remove_suffix(1);
  }
  if (text.size() == 1) pattern.kind = kind_named(text[0]);
  if (!text.empty() && !pattern.kind) throw InputError("it is neither SAN nor UCI notation");
  return pattern;
}

Move castling(const Board& board, bool king_side) {
  const Square king = board.king(board.turn);
  for (const Square rook : Squares{board.castling_rooks & board.pieces(board.turn)}) {
    if ((rook > king) == king_side && board.can_castle_with(rook)) return make_move(king, rook);
  }
  throw InputError("castling is not possible there");
}

// The squares from which a piece of this kind can legally go to `to`.
Bitboard origins(const Board& board, Kind kind, Bitboard from, Square to, Kind promotion) {
  const Bitboard reach = kind == kPawn ? kAttacks.king[to] | file_bits(file_of(to))
                                       : attacks_of(kind, to, board.occupied());
  Bitboard legal = 0;
  for (const Square square : Squares{from & reach & board.pieces(board.turn, kind)}) {
    if (board.is_legal(make_move(square, to, promotion))) legal |= bit(square);
  }
  return legal;
}

Move between_squares(const Board& board, Square from, Square to, Kind promotion) {
  if (board.is_legal(make_move(from, to, promotion))) return make_move(from, to, promotion);
  if (from == board.king(board.turn) && to == castled_king(from, to) && promotion == kPawn)
    return castling(board, to > from);
  throw InputError(kNoSuchMove);
}

std::string disambiguation(const Board& board, Move move) {
  const Square from = from_of(move);
  const Bitboard rivals = origins(board, board.kind_at(from), ~bit(from), to_of(move), kPawn);
  if (!rivals) return "";
  if (!(rivals & file_bits(file_of(from)))) return name_of(from).substr(0, 1);
  return rivals & rank_bits(rank_of(from)) ? name_of(from) : name_of(from).substr(1);
}

std::string san_without_check(const Board& board, Move move) {
  if (board.is_castling(move)) return to_of(move) > from_of(move) ? "O-O" : "O-O-O";
  const Kind kind = board.kind_at(from_of(move));
  const bool captures = board.captured_by(move).has_value();
  std::string text = kind == kPawn ? name_of(from_of(move)).substr(0, captures)
                                   : kKindLetters[kind] + disambiguation(board, move);
  text += (captures ? "x" : "") + name_of(to_of(move));
  if (promotion_of(move) != kPawn) text += {'=', kKindLetters[promotion_of(move)]};
  return text;
}

}  // namespace

Square destination(const Board& board, Move move) {
  return board.is_castling(move) ? castled_king(from_of(move), to_of(move)) : to_of(move);
}

std::string to_uci(const Board& board, Move move, bool chess960) {
  const bool standard = !chess960 && file_of(from_of(move)) == 4 &&
                        (file_of(to_of(move)) == 0 || file_of(to_of(move)) == 7);
  std::string text =
      name_of(from_of(move)) + name_of(standard ? destination(board, move) : to_of(move));
  if (promotion_of(move) != kPawn) text += to_lower(kKindLetters[promotion_of(move)]);
  return text;
}

std::string to_san(const Board& board, Move move) {
  Board next = board;
  next.play(move);
  const char* mark = next.checkers() && count_moves(next) == 0 ? "#" : "+";
  return san_without_check(board, move) + (next.checkers() ? mark : "");
}

Move parse_move(const Board& board, std::string_view text) {
  text = without_marks(text);
  if (text.starts_with('O') || text.starts_with('0') || text.starts_with('o')) {
    const std::string letters = replace_all(replace_all(lower(text), "0", "o"), "-", "");
    if (letters == "oo" || letters == "ooo") return castling(board, letters == "oo");
  }
  const auto [kind, from, to, promotion] = read_pattern(text);
  if (!kind && std::has_single_bit(from))
    return between_squares(board, lowest(from), to, promotion);
  // A pawn that names no file stays on its own.
  const Kind mover = kind.value_or(kPawn);
  const Bitboard found =
      origins(board, mover, mover == kPawn && from == kAnywhere ? file_bits(file_of(to)) : from, to,
              promotion);
  if (!found) throw InputError(kNoSuchMove);
  if (!std::has_single_bit(found)) throw InputError("it is ambiguous");
  return make_move(lowest(found), to, promotion);
}

}  // namespace ludus::chess
