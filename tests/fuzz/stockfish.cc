#include <cmath>

#include "games/chess/fen.h"
#include "games/chess/position.h"
#include "games/chess/stockfish_network.h"
#include "tests/fuzz/fuzz.h"

// A network is far longer than any input, so one that ends in '+' is repeated to that length.
void fuzz(std::string_view bytes) {
  using namespace ludus::chess;
  constexpr std::size_t kWithoutDescription = 47'001'424;
  std::string file(bytes);
  if (bytes.ends_with('+')) {
    while (file.size() < kWithoutDescription) file += file;
    file.resize(kWithoutDescription);
  }
  const float value = read_stockfish_network(file)->value(Position(standard_start()));
  require(std::abs(value) <= 1, "a value is from -1 to 1");
}
