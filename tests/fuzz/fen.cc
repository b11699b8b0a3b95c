#include "games/chess/fen.h"

#include "games/catalog.h"
#include "games/chess/moves.h"
#include "games/chess/notation.h"
#include "tests/fuzz/fuzz.h"

void fuzz(std::string_view bytes) {
  using namespace ludus;
  const chess::Board board = chess::parse_fen(bytes);
  require(to_fen(chess::parse_fen(to_fen(board))) == to_fen(board), "the FEN reads back");
  MoveList moves;
  list_moves(board, moves);
  for (const Move move : moves) {
    require(parse_move(board, to_san(board, move)) == move, "SAN reads back");
    require(parse_move(board, to_uci(board, move)) == move, "UCI reads back");
  }
  perft(board, 2);
  shipped_games().game("chess").read_test_position(bytes);
}
