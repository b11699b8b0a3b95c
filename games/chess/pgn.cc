#include "games/chess/pgn.h"

#include <fmt/core.h>

#include "core/records/transcript.h"
#include "core/util/text.h"
#include "games/chess/fen.h"
#include "games/chess/notation.h"
#include "games/chess/pgn_game.h"
#include "games/chess/pgn_notes.h"
#include "games/chess/pgn_record.h"

namespace ludus::chess {
namespace {

std::string tag(std::string_view name, std::string_view value) {
  std::string escaped = replace_all(replace_all(value, "\\", "\\\\"), "\"", "\\\"");
  std::ranges::replace_if(escaped, [](char c) { return c == '\n' || c == '\r'; }, ' ');
  return fmt::format("[{} \"{}\"]\n", name, escaped.empty() ? "?" : escaped);
}

std::string_view termination(v1::Ending ending) {
  if (ending == v1::ENDING_TIME) return "time forfeit";
  if (ending == v1::ENDING_FORFEIT) return "rules infraction";
  return ending == v1::ENDING_LENGTH ? "adjudication" : "normal";
}

// PGN has no form for byo-yomi.
std::string time_text(const v1::TimeControl& control) {
  if (control.increment_seconds() == 0) return fmt::format("{}", control.main_seconds());
  return fmt::format("{}+{}", control.main_seconds(), control.increment_seconds());
}

// A date is written with dots, unless it is no date of the form 2024-01-31.
std::string date_text(const std::string& date) {
  if (date.empty()) return "????.??.??";
  return date.size() == 10 && date[4] == '-' ? replace_all(date, "-", ".") : date;
}

std::string tags_of(const Record& record, const Board& start) {
  std::string text = tag("Event", record.event()) + tag("Site", record.site()) +
                     tag("Date", date_text(record.date())) + tag("Round", "") +
                     tag("White", record.first().name()) + tag("Black", record.second().name()) +
                     tag("Result", result_token(record.result()));
  if (record.first().rating() > 0) text += tag("WhiteElo", std::to_string(record.first().rating()));
  if (record.second().rating() > 0)
    text += tag("BlackElo", std::to_string(record.second().rating()));
  if (record.has_time_control()) text += tag("TimeControl", time_text(record.time_control()));
  if (record.ending() != v1::ENDING_UNSPECIFIED)
    text += tag("Termination", termination(record.ending()));
  if (needs_chess960(start)) text += tag("Variant", "Chess960");
  if (!record.start().empty()) text += tag("SetUp", "1") + tag("FEN", to_fen(start));
  return text;
}

// Lines of under 80 columns.
class Movetext {
 public:
  void add(const std::string& token) {
    const std::size_t column = text_.size() - (text_.rfind('\n') + 1);
    if (column > 0) text_ += column + token.size() < 79 ? ' ' : '\n';
    text_ += token;
  }

  // Returns whether there were any.
  bool add_comments(const Record& record, int ply) {
    bool any = false;
    for (const v1::Comment& comment : record.comments()) {
      if (std::cmp_not_equal(comment.ply(), ply)) continue;
      // Braces have no escape, but a comment to the end of the line can hold anything.
      const bool awkward = contains(comment.text(), "}") || contains(comment.text(), "\n[");
      add(awkward ? " ;" + replace_all(comment.text(), "\n", "\n;") + '\n'
                  : '{' + comment.text() + '}');
      any = true;
    }
    return any;
  }

  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

FoundGame take_game(Input& input, pgn::WrittenGame& game, const Catalog& catalog,
                    pgn::WrittenTree* tree = nullptr) {
  FoundGame found{input.place()};
  pgn::read_game(input, game, found, tree);
  pgn::interpret(game, catalog, found);
  found.end = input.offset();
  return found;
}

class Pgn final : public RecordFormat, public CanAnnotate, public HasVariations {
 public:
  std::string_view extension() const override { return ".pgn"; }

  // Without tags, only comments may come before the first move.
  bool recognises(std::string_view head, const Catalog& /*catalog*/) const override {
    bool only_comments = true;
    for (const std::string_view untrimmed : split(head, "\r\n")) {
      const std::string_view line = trim(untrimmed);
      Input input = Input::of_text("", line);
      if (pgn::opens_tag(line) ||
          (only_comments && line.starts_with("1.") && pgn::find_game(input)))
        return true;
      only_comments = only_comments && (line.empty() || contains(";%{", line.substr(0, 1)));
    }
    return false;
  }

  void read(Input& input, const Catalog& catalog, const GameSink& sink) const override {
    for (pgn::WrittenGame game; pgn::find_game(input);) {
      FoundGame found = take_game(input, game, catalog);
      sink(found);
    }
  }

  std::string annotate(const std::string& name, std::string_view text, const Catalog& catalog,
                       const Annotator& annotator) const override {
    Input input = Input::of_text(name, text);
    TextEdits edits(text);
    for (pgn::WrittenGame game; pgn::find_game(input);) {
      pgn::WrittenTree written;
      FoundGame found = take_game(input, game, catalog, &written);
      if (found.record.game() != "chess") found.reject(reason::kOtherVariant, "it is not chess");
      if (const std::vector<MoveNote> notes = annotator(found); !notes.empty())
        pgn::insert_notes(written, found.record, notes, edits);
    }
    return edits.applied();
  }

  // Each line may come from another editor, and so have another charset.
  std::string decoded(std::string_view file) const override {
    std::string text;
    while (!file.empty()) {
      const std::size_t length = std::min(file.find('\n'), file.size() - 1) + 1;
      text += pgn::as_utf8(file.substr(0, length));
      file.remove_prefix(length);
    }
    return text;
  }
  std::unique_ptr<WrittenRecord> open(std::string_view text,
                                      const Catalog& catalog) const override {
    return pgn::open_game(text, catalog);
  }

  bool can_write(const Game& game) const override { return game.name() == "chess"; }

  std::string write(const Record& record, const Game& /*game*/) const override {
    Board board = parse_fen(record.start());
    const std::string tags = tags_of(record, board);
    Movetext movetext;
    for (int ply = 0; ply < record.moves_size(); ++ply) {
      const bool interrupted = movetext.add_comments(record, ply) || ply == 0;
      const std::string number =
          fmt::format("{}{} ", board.move_number, board.turn == kWhite ? "." : "...");
      movetext.add((board.turn == kWhite || interrupted ? number : "") +
                   to_san(board, move_at(record, ply)));
      board.play(move_at(record, ply));
    }
    movetext.add_comments(record, record.moves_size());
    movetext.add(std::string(result_token(record.result())));
    return fmt::format("{}\n{}\n\n", tags, movetext.text());
  }
};

}  // namespace

std::shared_ptr<const RecordFormat> make_pgn_format() { return std::make_shared<Pgn>(); }

}  // namespace ludus::chess
