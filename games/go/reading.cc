#include "games/go/reading.h"

#include <optional>
#include <tuple>

namespace ludus::go {

const Reading& Reading::of(const Board& board, Side mover) {
  thread_local std::tuple<std::uint64_t, int, Side> last_key;
  thread_local std::optional<Reading> last;
  const std::tuple key(board.hash(), board.size(), mover);
  if (!last || key != last_key) {
    last_key = key;
    last = Reading{Survey(board, mover), pass_alive_areas(board)};
  }
  return *last;
}

}  // namespace ludus::go
