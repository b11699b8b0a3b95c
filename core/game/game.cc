#include "core/game/game.h"

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

const Encoding& Game::encoding(std::string_view name) const {
  std::vector<std::string> names;
  for (const auto& encoding : encodings_) {
    if (name.empty() || encoding->name() == name) return *encoding;
    names.push_back(encoding->name());
  }
  throw InputError("{} has no encoding {}; it has {}", traits_.name, quote(name),
                   join(names, ", "));
}

std::vector<std::string_view> Game::split_moves(std::string_view text) const {
  return split(text, " ,\t\r\n");
}

std::uint64_t Game::perft(const State& state, int depth) const {
  if (depth == 0) return 1;
  MoveList moves;
  state.legal_moves(moves);
  if (depth == 1) return moves.size();
  std::uint64_t nodes = 0;
  const auto next = state.clone();
  for (const Move move : moves) {
    next->assign(state);
    next->play(move);
    nodes += perft(*next, depth - 1);
  }
  return nodes;
}

std::optional<Move> forced_pass(const State& state) {
  MoveList moves;
  state.legal_moves(moves);
  if (moves.size() != 1 || state.cells_of(moves[0]).to) return std::nullopt;
  return moves[0];
}

MoveList play_written(State& state, const std::vector<std::string_view>& moves) {
  MoveList played;
  for (std::size_t i = 0; i < moves.size();) {
    try {
      played.push_back(state.parse_move(moves[i]));
      ++i;
    } catch (const InputError& error) {
      const std::optional<Move> pass = state.outcome() ? std::nullopt : forced_pass(state);
      if (!pass)
        throw InputError("move {} ({}) is illegal: {}", i + 1, quote(moves[i]), error.what());
      played.push_back(*pass);
    }
    state.play(played.back());
  }
  return played;
}

std::string draw_board(const Game& game, const State& state) {
  const GameTraits& traits = game.traits();
  std::string text;
  for (int row = 0; row < traits.grid.rows; ++row) {
    using enum GameTraits::RowNumbers;
    const int number = traits.row_numbers == kFromTop ? row + 1 : traits.grid.rows - row;
    text += traits.row_numbers == kNone ? "  " : fmt::format("{:2}", number);
    for (int column = 0; column < traits.grid.columns; ++column) {
      const auto piece = state.piece_at(traits.grid.cell(row, column));
      text += {' ', piece ? piece->symbol : '.'};
    }
    text += '\n';
  }
  text += "  ";
  for (const char label : traits.column_labels) text += {' ', label};
  return text + '\n';
}

}  // namespace ludus
