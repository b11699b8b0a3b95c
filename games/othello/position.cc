#include "games/othello/position.h"

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"

namespace ludus::othello {
namespace {

constexpr char symbol_of(Side side) { return side == Side::kFirst ? 'X' : 'O'; }

std::optional<Side> parse_symbol(char symbol) {
  if (contains("Xx*Bb", {&symbol, 1})) return Side::kFirst;
  if (contains("OoWw", {&symbol, 1})) return Side::kSecond;
  if (symbol == '-' || symbol == '.') return std::nullopt;
  throw InputError("{} is none of X, O and -", quote({&symbol, 1}));
}

}  // namespace

Position::Position(std::string_view text) : board_{0, 0} {
  std::string symbols(text.substr(0, text.find(';')));
  std::erase_if(symbols, is_space);
  if (symbols.size() != 65 || !parse_symbol(symbols.back()))
    throw InputError("a position is 64 cells, then X or O to move");
  turn_ = *parse_symbol(symbols.back());
  for (int cell = 0; cell < 64; ++cell) {
    if (const std::optional<Side> side = parse_symbol(symbols[cell]))
      (side == turn_ ? board_.mine : board_.theirs) |= bit(cell);
  }
}

void Position::legal_moves(MoveList& moves) const {
  moves.clear();
  for (Bits left = board_.moves(); left; left &= left - 1)
    moves.push_back(static_cast<Move>(std::countr_zero(left)));
  if (moves.empty() && board_.after_pass().moves()) moves.push_back(kPass);
}

bool Position::is_legal(Move move) const {
  if (move == kPass) return !board_.moves() && board_.after_pass().moves();
  return move < kPass && (board_.moves() & bit(number_of(move)));
}

void Position::play(Move move) {
  board_ = move == kPass ? board_.after_pass() : board_.after(number_of(move));
  turn_ = other(turn_);
}

std::optional<Outcome> Position::outcome() const {
  if (board_.moves() || board_.after_pass().moves()) return std::nullopt;
  return Outcome::on_points(board_.final_lead() * sign_of(turn_), "neither side can move");
}

std::vector<std::int8_t> Position::owners() const {
  std::vector<std::int8_t> owners(64);
  for (int cell = 0; cell < 64; ++cell) {
    if (const std::optional<Piece> disc = piece_at(cell))
      owners[cell] = static_cast<std::int8_t>(sign_of(disc->side));
  }
  return owners;
}

std::uint64_t Position::hash() const {
  return combine(combine(index_of(turn_), board_.mine), board_.theirs);
}

std::string Position::notation() const {
  std::string text;
  for (int cell = 0; cell < 64; ++cell) text += piece_at(cell) ? piece_at(cell)->symbol : '-';
  return text + ' ' + symbol_of(turn_);
}

std::string Position::name_of(Move move) const {
  if (move == kPass) return "pass";
  return {static_cast<char>('a' + number_of(move) % 8),
          static_cast<char>('1' + number_of(move) / 8)};
}

Move Position::parse_move(std::string_view text) const {
  const std::string name = lower(text);
  const bool passes = name == "pass" || name == "pa" || name == "ps" || name == "--";
  if (!passes &&
      (name.size() != 2 || name[0] < 'a' || name[0] > 'h' || name[1] < '1' || name[1] > '8')) {
    throw InputError("a move is a cell from a1 to h8, or pass");
  }
  const Move move = passes ? kPass : static_cast<Move>(kGrid.cell(name[1] - '1', name[0] - 'a'));
  if (is_legal(move)) return move;
  if (outcome()) throw InputError("the game is over");
  if (passes) throw InputError("a side that has a move may not pass");
  throw InputError("{}",
                   piece_at(number_of(move)) ? "the cell is occupied" : "it turns no disc over");
}

std::optional<Piece> Position::piece_at(int cell) const {
  if (board_.empty() & bit(cell)) return std::nullopt;
  const Side side = board_.mine & bit(cell) ? turn_ : other(turn_);
  return Piece{side, "disc", symbol_of(side)};
}

MoveCells Position::cells_of(Move move) const {
  return move == kPass ? MoveCells{} : MoveCells{std::nullopt, number_of(move)};
}

}  // namespace ludus::othello
