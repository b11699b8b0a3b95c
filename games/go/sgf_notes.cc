#include "games/go/sgf_notes.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

namespace ludus::go {
namespace {

using Place = sgf::MainLinePlaces::Value;

class NoteWriter {
 public:
  NoteWriter(sgf::Properties properties, const sgf::MainLinePlaces& places, const Game& game,
             Insertions& insertions)
      : properties_(properties),
        places_(places),
        grid_(game.traits().grid),
        start_(game.start("")),
        insertions_(insertions) {}

  // `index` is that of the move's property.
  void add_properties(std::size_t index, const MoveNote& note) {
    constexpr std::array kMarks = {"", "DO[]", "BM[1]", "BM[2]"};
    const Place& move = places_.values[index];
    const float black_wins = 50 * (1 + note.after.value);
    std::string remark = fmt::format("Black wins {:.1f}%", black_wins);
    if (note.after.lead) remark += fmt::format(", by {:+.1f} points", *note.after.lead);
    remark += '.';
    if (!note.better.empty())
      remark += ' ' + describe(note.severity, start_->name_of(note.better[0]));

    if (!in_node(index, {"SBKV"}))
      insertions_.add(move.end, fmt::format("SBKV[{:.2f}]", black_wins));
    // SGF allows a move only one of these marks.
    if (!in_node(index, {"BM", "DO", "IT", "TE"}))
      insertions_.add(move.end, kMarks[static_cast<int>(note.severity)]);
    if (const Place* comment = in_node(index, {"C"})) {
      insertions_.add(comment->end - 1, "\n\n" + remark);
    } else {
      insertions_.add(move.end, "C[" + remark + ']');
    }
  }

  // A node that starts a branch gets a last sibling. Any other first becomes a branch that
  // reaches to the end of its own.
  void add_variation(std::size_t index, const MoveList& moves) {
    if (moves.empty()) return;
    const std::string text = variation(sgf::mover(properties_[index]), moves);
    const Place& move = places_.values[index];
    const bool shares_node =
        std::ranges::any_of(std::views::iota(std::size_t{0}, index), [&](std::size_t i) {
          return places_.values[i].node == move.node && sgf::is_move(properties_[i]);
        });
    if (shares_node || (move.starts_branch && move.depth == 1)) return;
    if (move.starts_branch) {
      insertions_.add(places_.closings.at(move.depth - 1), text);
    } else {
      insertions_.add(move.node, "(");
      insertions_.add(places_.closings.at(move.depth), ')' + text);
    }
  }

 private:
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
  Insertions& insertions_;
};

}  // namespace

// Properties go in first, because a node's properties must come before a parenthesis at the same
// place. The moves go from the last to the first, so that inner branches are closed before outer
// ones. Moves before the record's first are a handicap.
void insert_notes(sgf::Properties properties, const sgf::MainLinePlaces& places,
                  const Record& record, const Game& game, const std::vector<MoveNote>& notes,
                  Insertions& insertions) {
  NoteWriter writer(properties, places, game, insertions);
  std::vector<std::pair<std::size_t, const MoveNote*>> noted;
  int ply = record.moves_size();
  for (std::size_t index = properties.size(); index-- > 0 && ply > 0;) {
    if (sgf::is_move(properties[index])) noted.emplace_back(index, &notes[--ply]);
  }
  for (const auto& [index, note] : noted) writer.add_properties(index, *note);
  for (const auto& [index, note] : noted) writer.add_variation(index, note->better);
}

}  // namespace ludus::go
