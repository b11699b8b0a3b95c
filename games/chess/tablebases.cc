#include "games/chess/tablebases.h"

#include <tbprobe.h>

#include <mutex>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::chess {
namespace {

bool is_covered(const Board& board) {
  return !board.castling_rooks && std::cmp_less_equal(std::popcount(board.occupied()), TB_LARGEST);
}

unsigned probe(auto function, const Board& board, auto... more) {
  return function(board.pieces(kWhite), board.pieces(kBlack), board.kinds[kKing],
                  board.kinds[kQueen], board.kinds[kRook], board.kinds[kBishop],
                  board.kinds[kKnight], board.kinds[kPawn], board.quiet_plies, 0,
                  board.en_passant ? lowest(board.en_passant) : 0, board.turn == kWhite, more...);
}

}  // namespace

void open_tablebases(const std::string& folder) {
  if (!tb_init(folder.c_str()) || TB_LARGEST == 0)
    throw InputError("{} holds no Syzygy tables", printable(folder));
}

std::optional<int> probe_result(const Board& board) {
  if (board.quiet_plies > 0 || !is_covered(board)) return std::nullopt;
  const unsigned result = probe(tb_probe_wdl, board);
  if (result == TB_RESULT_FAILED) return std::nullopt;
  return (result == TB_WIN) - (result == TB_LOSS);
}

std::optional<Move> probe_move(const Board& board) {
  if (!is_covered(board)) return std::nullopt;
  static std::mutex mutex;  // Fathom's probe at the root is not thread-safe.
  const std::scoped_lock lock(mutex);
  const unsigned result = probe(tb_probe_root, board, nullptr);
  if (result == TB_RESULT_FAILED) return std::nullopt;
  constexpr std::array kPromotions = {kPawn, kQueen, kRook, kBishop, kKnight};
  const Move move =
      make_move(TB_GET_FROM(result), TB_GET_TO(result), kPromotions.at(TB_GET_PROMOTES(result)));
  return board.is_legal(move) ? std::optional(move) : std::nullopt;
}

}  // namespace ludus::chess
