#include "games/chess/tablebases.h"

#include <tbprobe.h>

#include <algorithm>
#include <mutex>
#include <span>

#include "core/util/error.h"
#include "core/util/text.h"
#include "games/chess/moves.h"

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

int score_of(unsigned result, int distance) {
  if (result == TB_WIN) return kTablebaseWin - distance;
  if (result == TB_LOSS) return distance - kTablebaseWin;
  return static_cast<int>(result) - TB_DRAW;
}

// Without the tables of distances, search has to find the progress.
alphabeta::KnownScores probe_results(const Board& board) {
  MoveList moves;
  list_moves(board, moves);
  alphabeta::KnownScores scores;
  for (const Move move : moves) {
    Board next = board;
    next.play(move);
    next.quiet_plies = 0;
    const unsigned result = probe(tb_probe_wdl, next);
    if (result == TB_RESULT_FAILED) return {};
    scores[move] = -score_of(result, 1);
  }
  return scores;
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

alphabeta::KnownScores probe_moves(const Board& board) {
  if (!is_covered(board)) return {};
  static std::mutex mutex;  // Fathom's probe at the root is not thread-safe.
  const std::scoped_lock lock(mutex);
  std::array<unsigned, TB_MAX_MOVES> results{TB_RESULT_FAILED};
  if (probe(tb_probe_root, board, results.data()) == TB_RESULT_FAILED) return probe_results(board);
  constexpr std::array kPromotions = {kPawn, kQueen, kRook, kBishop, kKnight};
  alphabeta::KnownScores scores;
  for (const unsigned result :
       std::span(results.begin(), std::ranges::find(results, TB_RESULT_FAILED))) {
    const Move move =
        make_move(TB_GET_FROM(result), TB_GET_TO(result), kPromotions.at(TB_GET_PROMOTES(result)));
    scores[move] = score_of(TB_GET_WDL(result), static_cast<int>(TB_GET_DTZ(result)));
  }
  return std::cmp_equal(scores.size(), count_moves(board)) ? scores : alphabeta::KnownScores();
}

}  // namespace ludus::chess
