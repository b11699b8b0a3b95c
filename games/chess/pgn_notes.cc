#include "games/chess/pgn_notes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/search/alphabeta/scores.h"
#include "games/chess/fen.h"
#include "games/chess/notation.h"

namespace ludus::chess::pgn {
namespace {

// In pawns for White, or "#" and the moves to a mate.
std::string evaluation(const Judgement& judgement) {
  if (judgement.plies_to_end)
    return fmt::format("#{}{}", judgement.value < 0 ? "-" : "", (*judgement.plies_to_end + 1) / 2);
  return fmt::format("{:.2f}",
                     judgement.score.value_or(alphabeta::score_of(judgement.value)) / 100.0);
}

std::string variation(Board board, const MoveList& moves) {
  std::string text;
  for (const Move move : moves) {
    if (board.turn == kWhite || text.empty())
      text += fmt::format("{}{} ", board.move_number, board.turn == kWhite ? "." : "...");
    text += to_san(board, move) + ' ';
    board.play(move);
  }
  return "( " + text + ") ";
}

}  // namespace

void insert_notes(const WrittenGame& written, const Record& record,
                  const std::vector<MoveNote>& notes, Insertions& insertions) {
  constexpr std::array kGlyphs = {"", " $6", " $2", " $4"};
  Board board = parse_fen(record.start());
  for (int ply = 0; ply < record.moves_size(); board.play(move_at(record, ply++))) {
    const MoveNote& note = notes[ply];
    if (note.after.is_final) continue;
    const std::string remark =
        note.better.empty() ? "" : describe(note.severity, to_san(board, note.better[0])) + ' ';
    insertions.add(written.places[ply].end,
                   fmt::format("{} {{ [%eval {}] {}}} ", kGlyphs[static_cast<int>(note.severity)],
                               evaluation(note.after), remark));
    if (!note.better.empty())
      insertions.add(written.places[ply].after_remarks, ' ' + variation(board, note.better));
  }
}

}  // namespace ludus::chess::pgn
