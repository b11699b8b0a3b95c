#include "games/go/sgf_notes.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/util/text.h"

namespace ludus::go {
namespace {

using Place = sgf::MainLinePlaces::Value;

constexpr std::string_view kRemarkOpening = "Black wins ";

class NoteWriter {
 public:
  NoteWriter(sgf::Properties properties, const sgf::MainLinePlaces& places, const Game& game,
             Edits& edits)
      : properties_(properties),
        places_(places),
        grid_(game.traits().grid),
        start_(game.start("")),
        edits_(edits) {}

  // `index` is that of the move's property.
  void add_properties(std::size_t index, const MoveNote& note) {
    const std::uint64_t end = places_.values[index].end;
    if (const Place* old = in_node(index, {"SBKV"})) edits_.erase(text_of(*old));
    edits_.insert(end, fmt::format("SBKV[{:.2f}]", black_wins(note)));
    // SGF allows a move only one of these marks, and a person's stays.
    const Place* mark = in_node(index, {"BM", "DO", "IT", "TE"});
    const std::optional<Reproach> earlier = find_reproach(old_remark(index));
    const bool replaces = mark && earlier && text_of(*mark) == mark_for(earlier->severity);
    if (replaces) edits_.erase(text_of(*mark));
    if (replaces || !mark) edits_.insert(end, mark_for(note.severity));
    add_comment(index, remark_on(note));
  }

  // A node that starts a branch gets a last sibling. Any other first becomes a branch that
  // reaches to the end of its own.
  void add_variation(std::size_t index, const MoveList& moves) {
    if (moves.empty()) return;
    const std::optional<Reproach> earlier = find_reproach(old_remark(index));
    if (earlier && earlier->better_move == start_->name_of(moves[0])) return;
    const std::string text = variation(sgf::mover(properties_[index]), moves);
    const Place& move = places_.values[index];
    if (in_node(index, {"B", "W"}) != &move || (move.starts_branch && move.depth == 1)) return;
    if (move.starts_branch) {
      edits_.insert(places_.closings.at(move.depth - 1), text);
    } else {
      edits_.insert(move.node, "(");
      edits_.insert(places_.closings.at(move.depth), ')' + text);
    }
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

  std::string_view text_of(const Place& place) const {
    return edits_.between(place.start, place.end);
  }

  // The line that an earlier review has put in the node's comment; empty if there is none.
  std::string_view old_remark(std::size_t index) const {
    const Place* comment = in_node(index, {"C"});
    const std::string_view text = comment ? edits_.between(comment->start, comment->end - 1) : "";
    const std::size_t start = text.rfind(kRemarkOpening);
    if (start == std::string_view::npos || !contains("[\n", text.substr(start - 1, 1))) return {};
    const std::string_view line = text.substr(start, text.find_first_of("\r\n", start) - start);
    const bool is_whole =
        line.ends_with("%.") || line.ends_with(" points.") || line.ends_with(" was best.");
    return is_whole && contains(line, "%") ? line : "";
  }

  void add_comment(std::size_t index, const std::string& remark) {
    const Place* comment = in_node(index, {"C"});
    if (!comment) {
      edits_.insert(places_.values[index].end, "C[" + remark + ']');
      return;
    }
    const std::string_view old = old_remark(index);
    edits_.erase(old);
    edits_.insert(
        old.empty() ? comment->end - 1 : comment->start + (old.data() - text_of(*comment).data()),
        old.empty() ? "\n\n" + remark : remark);
  }

  const Place* in_node(std::size_t index, std::initializer_list<std::string_view> names) const {
    const auto node =
        std::ranges::equal_range(places_.values, places_.values[index].node, {}, &Place::node);
    for (const Place& place : node) {
      if (std::ranges::count(names, properties_[&place - places_.values.data()].name) > 0)
        return &place;
    }
    return nullptr;
  }

  std::string variation(Side side, const MoveList& moves) const {
    std::string text = "(";
    for (const Move move : moves) {
      const int cell = number_of(move);
      text += side == Side::kFirst ? ";B[" : ";W[";
      if (cell < grid_.cells())
        text += fmt::format("{:c}{:c}", 'a' + cell % grid_.columns, 'a' + cell / grid_.columns);
      text += ']';
      side = other(side);
    }
    return text + ')';
  }

  sgf::Properties properties_;
  const sgf::MainLinePlaces& places_;
  Grid grid_;
  std::unique_ptr<State> start_;  // A point has the same name in every position.
  Edits& edits_;
};

}  // namespace

// Properties go in first, because a node's properties must come before a parenthesis at the same
// place. The moves go from the last to the first, so that inner branches are closed before outer
// ones. Moves before the record's first are a handicap.
void insert_notes(sgf::Properties properties, const sgf::MainLinePlaces& places,
                  const Record& record, const Game& game, const std::vector<MoveNote>& notes,
                  Edits& edits) {
  NoteWriter writer(properties, places, game, edits);
  std::vector<std::pair<std::size_t, const MoveNote*>> noted;
  int ply = record.moves_size();
  for (std::size_t index = properties.size(); index-- > 0 && ply > 0;) {
    if (sgf::is_move(properties[index])) noted.emplace_back(index, &notes[--ply]);
  }
  for (const auto& [index, note] : noted) writer.add_properties(index, *note);
  for (const auto& [index, note] : noted) writer.add_variation(index, note->better);
}

void declare_utf8(sgf::Properties properties, const sgf::MainLinePlaces& places,
                  std::string_view game_text, Edits& edits) {
  const auto declared = std::ranges::find(properties, "CA", &sgf::Property::name);
  const std::string charset = declared == properties.end() ? "" : squeezed(declared->value);
  const bool matters = charset.starts_with("utf") || std::ranges::any_of(game_text, is_high);
  if (properties.empty() || charset == "utf8" || !matters) return;
  const Place& place =
      places.values[declared == properties.end() ? 0 : declared - properties.begin()];
  if (declared != properties.end()) edits.erase(edits.between(place.start, place.end));
  edits.insert(place.start, "CA[UTF-8]");
}

}  // namespace ludus::go
