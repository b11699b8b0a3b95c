#include "games/chess/fen.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::chess {
namespace {

constexpr int kLargestCounter = 100'000;

char letter_for(Side side, char letter) {
  return side == kWhite ? to_upper(letter) : to_lower(letter);
}

void read_rank(std::string_view text, int rank, Board& board) {
  int file = 0;
  for (const char symbol : text) {
    const std::size_t kind = kKindLetters.find(to_upper(symbol));
    if (kind == std::string_view::npos && (symbol < '1' || symbol > '8'))
      throw InputError("{} is no piece", quote({&symbol, 1}));
    if (kind != std::string_view::npos && file < 8)
      board.toggle(is_upper(symbol) ? kWhite : kBlack, kKinds[kind], square_at(file, rank));
    file = std::min(9, file + (is_digit(symbol) ? symbol - '0' : 1));
  }
  if (file != 8) throw InputError("rank {} does not have eight squares", rank + 1);
}

void check_pieces(const Board& board) {
  for (const Side side : {kWhite, kBlack}) {
    if (!std::has_single_bit(board.pieces(side, kKing)))
      throw InputError("each side must have one king");
  }
  if (board.kinds[kPawn] & kEndRanks) throw InputError("a pawn stands on the first or last rank");
  if (board.attackers(board.king(other(board.turn)), board.turn, board.occupied()))
    throw InputError("the side that has just moved is in check");
}

// The side's rooks that could castle on one wing of its king.
Bitboard wing_rooks(const Board& board, Side side, bool king_side) {
  const Bitboard king = board.pieces(side, kKing) & home_rank(side);
  if (!king) return 0;
  return board.pieces(side, kRook) & home_rank(side) & (king_side ? ~(king - 1) : king - 1);
}

Bitboard outermost(Bitboard rooks, bool king_side) {
  if (!rooks) return 0;
  return bit(king_side ? highest(rooks) : lowest(rooks));
}

void read_castling(std::string_view text, Board& board) {
  for (const char symbol : text) {
    const char letter = to_lower(symbol);
    const bool names_file = letter >= 'a' && letter <= 'h';
    if (!names_file && letter != 'k' && letter != 'q' && letter != '-')
      throw InputError("{} are no castling rights", quote(text));
    for (const bool king_side : {true, false}) {
      const Bitboard rooks = wing_rooks(board, is_upper(symbol) ? kWhite : kBlack, king_side);
      if (board.castling_rooks & rooks) continue;
      if (names_file) board.castling_rooks |= rooks & file_bits(letter - 'a');
      if (letter == (king_side ? 'k' : 'q')) board.castling_rooks |= outermost(rooks, king_side);
    }
  }
}

void read_en_passant(std::string_view text, Board& board) {
  if (text == "-") return;
  const std::optional<Square> passed = parse_square(text);
  if (!passed) throw InputError("{} is no en passant square", quote(text));
  const Bitboard pawn = advance(bit(*passed) & ~board.occupied(), other(board.turn)) &
                        board.pieces(other(board.turn), kPawn);
  if (pawn & rank_bits(board.turn == kWhite ? 4 : 3)) board.offer_en_passant(*passed);
}

void read_counter(std::string_view text, int min, int& counter) {
  if (is_letter(text[0]) || text[0] == ';') return;
  const std::optional<int> number = parse_number<int>(text.substr(0, text.find(';')));
  if (!number || *number < 0 || *number > kLargestCounter)
    throw InputError("{} is no count of moves", quote(text));
  counter = std::max(min, *number);
}

// EPD has the counters among its operations, which may also hold text in quotes.
void read_operations(std::string_view text, Board& board) {
  std::string unquoted;
  for (bool quoted = false; const char c : text) {
    quoted = quoted != (c == '"');
    if (!quoted) unquoted += c;
  }
  for (const std::string_view operation : split(unquoted, ";")) {
    const std::vector<std::string_view> words = split(operation);
    if (words.size() == 2 && words[0] == "hmvc") read_counter(words[1], 0, board.quiet_plies);
    if (words.size() == 2 && words[0] == "fmvn") read_counter(words[1], 1, board.move_number);
  }
}

std::string castling_text(const Board& board) {
  std::string text;
  for (const Side side : {kWhite, kBlack}) {
    for (const bool king_side : {true, false}) {
      const Bitboard rooks = wing_rooks(board, side, king_side);
      const Bitboard rook = rooks & board.castling_rooks;
      const char wing = king_side ? 'k' : 'q';
      if (rook)
        text +=
            letter_for(side, rook == outermost(rooks, king_side) ? wing : name_of(lowest(rook))[0]);
    }
  }
  return text.empty() ? "-" : text;
}

std::string rank_text(const Board& board, int rank) {
  std::string text;
  for (Square square = square_at(0, rank); square <= square_at(7, rank); ++square) {
    if (board.occupied() & bit(square)) {
      text += letter_for(board.side_at(square), kKindLetters[board.kind_at(square)]);
    } else if (!text.empty() && is_digit(text.back())) {
      ++text.back();
    } else {
      text += '1';
    }
  }
  return text;
}

}  // namespace

const Board& standard_start() {
  static const Board board = chess960_start(518);
  return board;
}

Board chess960_start(int number) {
  if (number < 0 || number >= 960) throw InputError("a Chess960 start has a number from 0 to 959");
  std::string row(8, ' ');
  const auto put = [&](char piece, int free_squares_before) {
    std::size_t file = row.find(' ');
    for (int i = 0; i < free_squares_before; ++i) file = row.find(' ', file + 1);
    row[file] = piece;
  };
  row[number % 4 * 2 + 1] = 'B';
  row[number / 4 % 4 * 2] = 'B';
  put('Q', number / 16 % 6);
  // The ten ways to place two knights on five squares, in order.
  int first = 0;
  int gap = number / 96;
  for (; gap >= 4 - first; ++first) gap -= 4 - first;
  put('N', first);
  put('N', first + gap);
  for (const char piece : {'R', 'K', 'R'}) put(piece, 0);
  return parse_fen(fmt::format("{}/pppppppp/8/8/8/8/PPPPPPPP/{} w KQkq -", lower(row), row));
}

Board parse_fen(std::string_view text) {
  const std::vector<std::string_view> fields = split(text);
  if (fields.empty() || (fields.size() == 1 && fields[0] == "startpos")) return standard_start();
  if (fields.size() == 2 && fields[0] == "chess960")
    return chess960_start(parse_number<int>(fields[1]).value_or(-1));
  const std::vector<std::string_view> ranks = split(fields[0], "/");
  if (ranks.size() != 8) throw InputError("a FEN starts with eight ranks, parted by /");
  Board board;
  for (int rank = 0; rank < 8; ++rank) read_rank(ranks[7 - rank], rank, board);
  if (fields.size() < 2 || (fields[1] != "w" && fields[1] != "b"))
    throw InputError("the side to move must be w or b");
  board.turn = fields[1] == "w" ? kWhite : kBlack;
  check_pieces(board);
  if (fields.size() > 2) read_castling(fields[2], board);
  if (fields.size() > 3) read_en_passant(fields[3].substr(0, fields[3].find(';')), board);
  if (fields.size() > 4) read_counter(fields[4], 0, board.quiet_plies);
  if (fields.size() > 5 && is_digit(fields[4][0])) read_counter(fields[5], 1, board.move_number);
  if (fields.size() > 5) read_operations(text.substr(fields[4].data() - text.data()), board);
  return board;
}

std::string to_fen(const Board& board) {
  std::vector<std::string> ranks;
  for (int rank = 7; rank >= 0; --rank) ranks.push_back(rank_text(board, rank));
  return fmt::format("{} {} {} {} {} {}", join(ranks, "/"), board.turn == kWhite ? 'w' : 'b',
                     castling_text(board),
                     board.en_passant ? name_of(lowest(board.en_passant)) : "-", board.quiet_plies,
                     board.move_number);
}

bool needs_chess960(const Board& board) {
  return std::ranges::any_of(std::array{kWhite, kBlack}, [&](Side side) {
    const Bitboard rooks = board.castling_rooks & home_rank(side);
    return rooks && (file_of(board.king(side)) != 4 || (rooks & ~(file_bits(0) | file_bits(7))));
  });
}

std::string name_of(Square square) {
  return {static_cast<char>('a' + file_of(square)), static_cast<char>('1' + rank_of(square))};
}

}  // namespace ludus::chess
