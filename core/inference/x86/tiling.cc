#include "core/inference/x86/tiling.h"

#include <algorithm>
#include <map>

namespace ludus {

std::vector<Tile> make_tiles(const Shape& board, int kernel, int batch, int cells_per_tile) {
  const auto on_board = [kernel](int place, int side) {
    return Tile::Range{std::max(0, kernel / 2 - place),
                       std::min(kernel, side + kernel / 2 - place)};
  };
  std::vector<Tile> tiles;
  std::map<std::pair<Tile::Range, Tile::Range>, std::size_t> newest;
  for (int cell = 0; cell < batch * board.cells(); ++cell) {
    const Tile::Range rows = on_board(cell / board.columns % board.rows, board.rows);
    const Tile::Range columns = on_board(cell % board.columns, board.columns);
    auto [entry, is_new] = newest.try_emplace({rows, columns});
    if (is_new || tiles[entry->second].count == cells_per_tile) {
      entry->second = tiles.size();
      tiles.push_back({rows, columns});
      tiles.back().cells.fill(cell);
    }
    Tile& tile = tiles[entry->second];
    tile.cells[tile.count++] = cell;
  }
  return tiles;
}

}  // namespace ludus
