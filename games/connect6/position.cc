#include "games/connect6/position.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"

namespace ludus::connect6 {
namespace {

constexpr Direction opposite(Direction direction) { return {-direction.down, -direction.across}; }

}  // namespace

void Position::legal_moves(MoveList& moves) const {
  moves.clear();
  if (winner_) return;
  for (int cell = 0; cell < grid_.cells(); ++cell) {
    if (!stones_[cell]) moves.push_back(static_cast<Move>(cell));
  }
}

bool Position::is_legal(Move move) const {
  return !winner_ && number_of(move) < grid_.cells() && !stones_[number_of(move)];
}

void Position::play(Move move) {
  const int cell = number_of(move);
  const Side side = to_move();
  stones_[cell] = side;
  played_.push_back(move);
  hash_ ^= combine(cell, index_of(side));
  if (std::ranges::any_of(kDirections, [&](Direction each) { return wins_along(cell, each); }))
    winner_ = side;
}

std::optional<Outcome> Position::outcome() const {
  if (winner_) return Outcome{winner_, "six in a row"};
  if (played_.size() == stones_.size()) return Outcome{std::nullopt, "full board"};
  return std::nullopt;
}

std::string Position::notation() const {
  std::vector<std::string> names;
  names.reserve(played_.size());
  for (const Move move : played_) names.push_back(name_of(move));
  return join(names, " ");
}

std::string Position::name_of(Move move) const {
  return fmt::format("{}{}", kColumnLetters[number_of(move) % grid_.columns],
                     grid_.rows - number_of(move) / grid_.columns);
}

Move Position::parse_move(std::string_view text) const {
  const int column = text.empty() ? -1 : to_lower(text[0]) - 'a';
  const int number = text.empty() ? 0 : parse_number<int>(text.substr(1)).value_or(0);
  if (number < 1 || !grid_.contains(grid_.rows - number, column))
    throw InputError("a move is a cell from a1 to {}", name_of(static_cast<Move>(grid_.rows - 1)));
  const auto move = static_cast<Move>(grid_.cell(grid_.rows - number, column));
  if (outcome()) throw InputError("the game is over");
  if (!is_legal(move)) throw InputError("the cell is taken");
  return move;
}

std::optional<Piece> Position::piece_at(int cell) const {
  const std::optional<Side> side = stones_[cell];
  if (!side) return std::nullopt;
  return Piece{*side, "stone", side == Side::kFirst ? 'X' : 'O'};
}

std::vector<int> Position::highlights() const {
  if (!winner_) return {};
  const int last = number_of(played_.back());
  const Direction line =
      *std::ranges::find_if(kDirections, [&](Direction each) { return wins_along(last, each); });
  std::vector<int> cells;
  for (int step = -run_from(last, opposite(line)); step <= run_from(last, line); ++step)
    cells.push_back(last + step * grid_.cell(line.down, line.across));
  return cells;
}

int Position::run_from(int cell, Direction direction) const {
  for (int run = 0;; ++run) {
    const int row = cell / grid_.columns + (run + 1) * direction.down;
    const int column = cell % grid_.columns + (run + 1) * direction.across;
    if (!grid_.contains(row, column) || stones_[grid_.cell(row, column)] != stones_[cell])
      return run;
  }
}

bool Position::wins_along(int cell, Direction direction) const {
  return run_from(cell, opposite(direction)) + 1 + run_from(cell, direction) >= kWinningLength;
}

}  // namespace ludus::connect6
