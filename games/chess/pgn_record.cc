#include "games/chess/pgn_record.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/text.h"
#include "games/chess/fen.h"
#include "games/chess/pgn_game.h"
#include "games/chess/pgn_tree.h"
#include "games/chess/position.h"

namespace ludus::chess::pgn {
namespace {

using Node = WrittenTree::Node;

std::string after_null_move(Board board) {
  if (board.checkers()) throw InputError("the king is in check");
  board.move_number += board.turn != kWhite;
  board.turn = other(board.turn);
  board.en_passant = 0;
  return to_fen(board);
}

// PGN has no escape for a closing brace. At the start of a line, a bracket would open the next game
// and a percent sign would hide the line.
std::string comment_of(std::string_view note) {
  std::string text = replace_all(replace_all(note, "\r", ""), "}", ")");
  return "{ " + replace_all(replace_all(text, "\n[", "\n ["), "\n%", "\n %") + " }";
}

class PgnRecord final : public WrittenRecord {
 public:
  PgnRecord(std::string text, WrittenTree written, RecordTree start)
      : WrittenRecord(std::move(start)), text_(std::move(text)), written_(std::move(written)) {
    const Board board = parse_fen(tree[0].start());
    plies_before_ = 2 * (board.move_number - 1) + (board.turn != kWhite);
    for (const auto& [name, value] : written_.tags()) {
      tree.add_tag(name, value);
      if (name == "Termination" && lower(value) == "time forfeit")
        tree.data().set_reason("out of time");
    }
    read_nodes();
  }

  EditedText text_with(const TreeChanges& changes) const override {
    TextEdits edits(text_);
    for (const int node : changes.removed) written_.erase(sources_[node], edits);
    insert_at_start(changes, edits);
    for (int node = 1; node < changes.first_added; ++node) {
      if (const std::string_view note = changes.note_on(node); !note.empty())
        edits.insert(source_of(node).after_remarks,
                     ' ' + comment_of(note) + gap_at(source_of(node).after_remarks));
    }
    // A move's alternatives come before the moves that follow it.
    for (int node = 0; node < changes.first_added; ++node) insert_moves(node, changes, edits);
    EditedText edited{edits.applied()};
    if (std::ranges::any_of(changes.notes,
                            [](const auto& note) { return contains(note.second, "}"); }))
      edited.losses.emplace_back("A comment in PGN cannot hold a }, so each becomes a ).");
    return edited;
  }

 private:
  const Node& source_of(int node) const { return written_.nodes()[sources_[node]]; }

  // What must stand between a word that is inserted there and the text after it.
  const char* gap_at(std::uint64_t offset) const {
    return offset == text_.size() || is_space(text_[offset]) || text_[offset] == ')' ? "" : " ";
  }

  void read_nodes() {
    const TextEdits text(text_);
    std::vector<std::optional<int>> owners(written_.nodes().size());
    for (int i = 0; i < std::ssize(owners); ++i) {
      const Node& written = written_.nodes()[i];
      if (i > 0 && !owners[written.parent]) continue;
      owners[i] = i == 0 ? 0 : follow(written.move, *owners[written.parent]);
      if (!owners[i]) continue;
      sources_.push_back(i);
      for (const std::string& comment : written.comments) tree.add_comment(*owners[i], comment);
      std::optional<int> glyph =
          move_glyph(written.move.substr(written.move.find_last_not_of("!?") + 1));
      for (const TextSpan remark : written.remarks)
        glyph = glyph ? glyph : move_glyph(text.text_of(remark));
      if (glyph) tree[*owners[i]].set_glyph(std::string(suffix_of(*glyph)));
    }
  }

  // The node that the move becomes; nothing if it cannot be followed.
  std::optional<int> follow(const std::string& move, int parent) {
    const auto before = tree.state_at(parent);
    try {
      if (!is_null_move(move)) return tree.add_move(parent, *before, before->parse_move(move));
      return tree.add_position(parent, after_null_move(Position::of(*before).board()), "--",
                               before->to_move());
    } catch (const InputError& error) {
      tree.add_fault(
          parent, fmt::format("move {} {}: {}", number_after(parent), quote(move), error.what()));
      return std::nullopt;
    }
  }

  // Such as "12." or "12...".
  std::string number_after(int node) const {
    const int plies = plies_before_ + static_cast<int>(tree[node].ply());
    return fmt::format("{}{}", plies / 2 + 1, plies % 2 == 0 ? "." : "...");
  }

  std::uint64_t start_of_movetext() const { return written_.first_word().value_or(text_.size()); }

  // Readers take movetext only after a blank line, and a comment before it only after tags.
  void insert_at_start(const TreeChanges& changes, TextEdits& edits) const {
    const std::string_view note = changes.note_on(0);
    if (note.empty() && (tree.size() == 1 || written_.first_word())) return;
    if (written_.tags().empty()) edits.insert(0, "[Event \"?\"]\n\n");
    if (!written_.first_word() && source_of(0).comments.empty() && !text_.ends_with("\n\n") &&
        !text_.ends_with("\n\r\n"))
      edits.insert(text_.size(), "\n");
    if (!note.empty()) edits.insert(start_of_movetext(), comment_of(note) + ' ');
  }

  void insert_moves(int node, const TreeChanges& changes, TextEdits& edits) const {
    const std::vector<int> added = changes.added_to(node, tree);
    if (added.empty()) return;
    const std::vector<int>& written = source_of(node).children;
    std::string text;
    if (written.empty()) {
      write_line(added, changes, text);
    } else {
      write_alternatives(added, changes, text);
    }
    const Node& before = written.empty() ? source_of(node) : written_.nodes()[written.front()];
    const std::uint64_t place = before.parent < 0 ? start_of_movetext() : before.after_variations;
    edits.insert(place, text + gap_at(place));
  }

  // The first of the nodes, then the others as its alternatives, and then all that follows it.
  void write_line(std::span<const int> nodes, const TreeChanges& changes, std::string& text) const {
    for (; !nodes.empty(); nodes = tree.children_of(nodes.front())) {
      const v1::RecordNode& node = tree[nodes.front()];
      text += fmt::format("{}{} {}", text.ends_with('(') ? "" : " ",
                          number_after(static_cast<int>(node.parent())), node.label());
      if (const std::string_view note = changes.note_on(nodes.front()); !note.empty())
        text += ' ' + comment_of(note);
      write_alternatives(nodes.subspan(1), changes, text);
    }
  }

  void write_alternatives(std::span<const int> nodes, const TreeChanges& changes,
                          std::string& text) const {
    for (const int& node : nodes) {
      text += " (";
      write_line({&node, 1}, changes, text);
      text += ')';
    }
  }

  std::string text_;
  WrittenTree written_;
  std::vector<int> sources_;  // The written node of each node of the tree.
  int plies_before_;          // By the move number of the start.
};

}  // namespace

std::unique_ptr<WrittenRecord> open_game(std::string_view given, const Catalog& catalog) {
  // A comment to the end of a line must not swallow what is added after it.
  std::string text = std::string(given) + (given.ends_with('\n') ? "" : "\n");
  Input input = Input::of_text("the record", text);
  if (!find_game(input)) throw InputError("the record holds no game");
  FoundGame found{input.place()};
  WrittenGame game;
  WrittenTree written;
  read_game(input, game, found, &written);
  interpret(game, catalog, found);
  if (found.record.game() != "chess") return nullptr;
  if (found.skip &&
      (found.skip->reason == reason::kBadPosition || found.skip->reason == reason::kOtherVariant))
    throw InputError("{}: {}", found.skip->reason, found.skip->detail);
  RecordTree start(catalog.game("chess"), start_of(game));
  return std::make_unique<PgnRecord>(std::move(text), std::move(written), std::move(start));
}

}  // namespace ludus::chess::pgn
