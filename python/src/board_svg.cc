#include "python/src/board_svg.h"

#include <fmt/core.h>

#include "core/util/text.h"

namespace ludus::python {
namespace {

constexpr int kCell = 28;

std::string label(double column, double row, std::string_view text, std::string_view colour) {
  return fmt::format(R"(<text x="{}" y="{}" fill="{}">{}</text>)", kCell * column, kCell * row + 5,
                     colour, text);
}

// A piece is a disc in its side's colour, with its letter where pieces have kinds.
std::string piece_at(double column, double row, const Piece& piece, const Game& game) {
  const std::string_view colour = game.name_of(piece.side);
  const bool is_named =
      colour == "black" || colour == "white" || colour == "red" || colour == "yellow";
  const std::string_view fill =
      is_named ? colour : std::array{"black", "white"}[index_of(piece.side)];
  std::string svg = fmt::format(R"(<circle cx="{}" cy="{}" r="12" fill="{}" stroke="#444"/>)",
                                kCell * column, kCell * row, fill);
  if (!contains("XO", std::string(1, piece.symbol)))
    svg += label(column, row, std::string(1, to_upper(piece.symbol)),
                 fill == "black" ? "white" : "black");
  return svg;
}

}  // namespace

std::string board_svg(const Game& game, const State& state) {
  const GameTraits& traits = game.traits();
  const auto [rows, columns] = traits.grid;
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" text-anchor="middle" )"
      R"(font-family="sans-serif" font-size="14">)",
      kCell * (columns + 1) + 1, kCell * (rows + 1));
  for (int cell = 0; cell < traits.grid.cells(); ++cell) {
    const int row = cell / columns;
    const int column = cell % columns + 1;
    svg += fmt::format(
        R"(<rect x="{0}" y="{1}" width="{2}" height="{2}" fill="#dcb35c" stroke="#a80"/>)",
        kCell * column, kCell * row, kCell);
    if (const std::optional<Piece> piece = state.piece_at(cell))
      svg += piece_at(column + 0.5, row + 0.5, *piece, game);
  }
  for (int column = 0; column < columns; ++column)
    svg += label(column + 1.5, rows + 0.5, traits.column_labels.substr(column, 1), "#888");
  for (int row = 0; row < rows && traits.row_numbers != GameTraits::RowNumbers::kNone; ++row) {
    const bool from_top = traits.row_numbers == GameTraits::RowNumbers::kFromTop;
    svg += label(0.5, row + 0.5, std::to_string(from_top ? row + 1 : rows - row), "#888");
  }
  return svg + "</svg>";
}

}  // namespace ludus::python
