#include "games/go/sgf_notes.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/util/text.h"
#include "games/go/sgf_record.h"

namespace ludus::go {
namespace {

using Node = sgf::WrittenTree::Node;

constexpr std::string_view kRemarkOpening = "Black wins ";

struct NotedMove {
  const Node* node;
  std::size_t property;
  const MoveNote* note;
};

class NoteWriter {
 public:
  NoteWriter(const sgf::WrittenTree& written, const Game& game, TextEdits& edits)
      : written_(written), grid_(game.traits().grid), start_(game.start("")), edits_(edits) {}

  void add_properties(const NotedMove& move) {
    const auto& [node, property, note] = move;
    const std::uint64_t end = node->spans[property].end;
    if (const TextSpan* old = node->find({"SBKV"})) edits_.erase(edits_.text_of(*old));
    edits_.insert(end, fmt::format("SBKV[{:.2f}]", black_wins(*note)));
    // SGF allows a move only one of these marks, and a person's stays.
    const TextSpan* mark = node->find({"BM", "DO", "IT", "TE"});
    const std::optional<Reproach> earlier = find_reproach(old_remark(*node));
    const bool replaces = mark && earlier && edits_.text_of(*mark) == mark_for(earlier->severity);
    if (replaces) edits_.erase(edits_.text_of(*mark));
    if (replaces || !mark) edits_.insert(end, mark_for(note->severity));
    add_comment(*node, end, remark_on(*note));
  }

  void add_variation(const NotedMove& move) {
    const auto& [node, property, note] = move;
    if (note->better.empty() || node->parent < 0 ||
        node->find({"B", "W"}) != &node->spans[property])
      return;
    const std::optional<Reproach> earlier = find_reproach(old_remark(*node));
    if (earlier && earlier->better_move == start_->name_of(note->better[0])) return;
    std::string text = "(";
    for (Side side = sgf::mover(node->properties[property]); const Move better : note->better)
      text += sgf_node(std::exchange(side, other(side)), better, grid_);
    written_.insert_variations(node->parent, text + ')', edits_);
  }

 private:
  static float black_wins(const MoveNote& note) { return 50 * (1 + note.after.value); }

  static const char* mark_for(Severity severity) {
    return std::array{"", "DO[]", "BM[1]", "BM[2]"}[static_cast<int>(severity)];
  }

  std::string remark_on(const MoveNote& note) const {
    std::string remark = fmt::format("{}{:.1f}%", kRemarkOpening, black_wins(note));
    if (note.after.lead) remark += fmt::format(", by {:+.1f} points", *note.after.lead);
    remark += '.';
    if (!note.better.empty())
      remark += ' ' + describe(note.severity, start_->name_of(note.better[0]));
    return remark;
  }

  // The line that an earlier review has put in the node's comment; empty if there is none.
  std::string_view old_remark(const Node& node) const {
    const TextSpan* comment = node.find({"C"});
    const std::string_view text = comment ? edits_.text_of({comment->start, comment->end - 1}) : "";
    const std::size_t start = text.rfind(kRemarkOpening);
    if (start == std::string_view::npos || !contains("[\n", text.substr(start - 1, 1))) return {};
    const std::string_view line = text.substr(start, text.find_first_of("\r\n", start) - start);
    const bool is_whole =
        line.ends_with("%.") || line.ends_with(" points.") || line.ends_with(" was best.");
    return is_whole && contains(line, "%") ? line : "";
  }

  void add_comment(const Node& node, std::uint64_t after_move, const std::string& remark) {
    const TextSpan* comment = node.find({"C"});
    if (!comment) {
      edits_.insert(after_move, "C[" + remark + ']');
      return;
    }
    const std::string_view old = old_remark(node);
    edits_.erase(old);
    old.empty()
        ? edits_.insert(comment->end - 1, "\n\n" + remark)
        : edits_.insert(comment->start + (old.data() - edits_.text_of(*comment).data()), remark);
  }

  const sgf::WrittenTree& written_;
  Grid grid_;
  std::unique_ptr<State> start_;  // A point has the same name in every position.
  TextEdits& edits_;
};

}  // namespace

// The moves are taken from the last to the first. Those that are left over are a handicap.
void insert_notes(const sgf::WrittenTree& written, const Game& game,
                  const std::vector<MoveNote>& notes, TextEdits& edits) {
  std::vector<NotedMove> noted;
  auto note = notes.rbegin();
  for (std::vector<int> line = written.main_line(); !line.empty(); line.pop_back()) {
    const Node& node = written.nodes()[line.back()];
    for (std::size_t i = node.properties.size(); i-- > 0 && note != notes.rend();) {
      if (sgf::is_move(node.properties[i])) noted.push_back({&node, i, &*note++});
    }
  }
  NoteWriter writer(written, game, edits);
  for (const NotedMove& move : noted) writer.add_properties(move);
  for (const NotedMove& move : noted) writer.add_variation(move);
}

}  // namespace ludus::go
