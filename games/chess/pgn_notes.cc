#include "games/chess/pgn_notes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/search/alphabeta/scores.h"
#include "core/util/text.h"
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
  return "( " + text + ')';
}

int glyph_for(Severity severity) { return std::array{0, 6, 2, 4}[static_cast<int>(severity)]; }

// The remarks that a move has already.
class OldRemarks {
 public:
  OldRemarks(const WrittenTree::Node& node, TextEdits& edits) : edits_(edits) {
    const std::size_t marks = node.move.size() - (node.move.find_last_not_of("!?") + 1);
    note_glyph(edits.text_of({node.end - marks, node.end}));
    for (const auto& [start, end] : node.remarks) {
      const bool after_space = edits.text_of({start - 1, start}) == " ";
      const std::string_view text = edits.text_of({start - after_space, end});
      text.ends_with('}') ? erase_review_in(text) : note_glyph(text);
    }
  }

  // A person's glyph stays. That of an earlier review goes, unless it is still right.
  bool leaves_room_for(Severity severity) {
    if (glyph_.empty()) return true;
    const int old = *move_glyph(trim(glyph_));
    const bool is_outdated = old == glyph_for(reproach_.severity);
    if (!is_outdated || (old == glyph_for(severity) && !contains(glyph_, "$"))) return false;
    edits_.erase(glyph_);
    return true;
  }

  bool recommends(std::string_view move) const { return reproach_.better_move == move; }

 private:
  void note_glyph(std::string_view text) {
    if (move_glyph(trim(text))) glyph_ = text;
  }

  void erase_review_in(std::string_view comment) {
    const std::size_t start = std::min(comment.find("[%eval "), comment.size());
    const std::size_t close = comment.find(']', start);
    const std::string_view evaluation =
        close == std::string_view::npos ? "" : comment.substr(start, close + 1 - start);
    const std::optional<Reproach> reproach = find_reproach(comment);
    const std::string_view sentence = reproach ? reproach->sentence : "";
    if (reproach) reproach_ = *reproach;
    const auto letters = [](std::string_view text) {
      return std::ssize(text) - std::ranges::count_if(text, is_space);
    };
    const auto erased = letters(evaluation) + letters(sentence);
    // If only its braces would be left, the comment goes as a whole.
    if (erased > 0 && letters(comment) == erased + 2) edits_.erase(comment);
    edits_.erase(evaluation);
    edits_.erase(sentence);
  }

  TextEdits& edits_;
  std::string_view glyph_;
  Reproach reproach_{};
};

}  // namespace

void insert_notes(const WrittenTree& written, const Record& record,
                  const std::vector<MoveNote>& notes, TextEdits& edits) {
  Board board = parse_fen(record.start());
  const std::vector<int> line = written.main_line();
  for (int ply = 0; ply < record.moves_size(); board.play(move_at(record, ply++))) {
    const MoveNote& note = notes[ply];
    if (note.after.is_final) continue;
    const WrittenTree::Node& node = written.nodes()[line[ply]];
    OldRemarks old(node, edits);
    if (old.leaves_room_for(note.severity) && note.severity != Severity::kNone)
      edits.insert(node.end, fmt::format(" ${}", glyph_for(note.severity)));
    const std::string better = note.better.empty() ? "" : to_san(board, note.better[0]);
    edits.insert(node.end,
                 fmt::format(" {{ [%eval {}] {}}}", evaluation(note.after),
                             better.empty() ? "" : describe(note.severity, better) + ' '));
    if (!better.empty() && !old.recommends(better))
      edits.insert(node.after_variations, ' ' + variation(board, note.better));
  }
}

}  // namespace ludus::chess::pgn
