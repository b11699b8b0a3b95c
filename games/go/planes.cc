#include "games/go/planes.h"

#include <vector>

namespace ludus::go {

const Planes::Cells& Planes::cells_of(int size, Symmetry symmetry) {
  using BySymmetry = std::array<Cells, 8>;
  static const std::vector<BySymmetry> by_size = [] {
    std::vector<BySymmetry> all(kLargestSize + 1);
    for (int side = 1; side <= kLargestSize; ++side) {
      const Grid grid{side, side};
      for (std::size_t each = 0; each < all[side].size(); ++each) {
        for (int cell = 0; cell < grid.cells(); ++cell) {
          all[side][each][point_at(cell / side, cell % side)] =
              static_cast<std::int16_t>(grid.transform(cell, static_cast<Symmetry>(each)));
        }
      }
    }
    return all;
  }();
  return by_size[size][static_cast<int>(symmetry)];
}

}  // namespace ludus::go
