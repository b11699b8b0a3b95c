#include "games/go/sgf_record.h"

#include <algorithm>

#include "core/records/sgf_tree.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/go/sgf_game.h"

namespace ludus::go {
namespace {

using Node = sgf::WrittenTree::Node;
using Names = std::pair<std::string_view, std::string_view>;

constexpr auto kTagNames = std::to_array<Names>({{"PB", "Black"},
                                                 {"BR", "Black’s rank"},
                                                 {"PW", "White"},
                                                 {"WR", "White’s rank"},
                                                 {"EV", "Event"},
                                                 {"RO", "Round"},
                                                 {"PC", "Place"},
                                                 {"DT", "Date"},
                                                 {"RE", "Result"},
                                                 {"KM", "Komi"},
                                                 {"HA", "Handicap"},
                                                 {"RU", "Rules"},
                                                 {"TM", "Time"},
                                                 {"OT", "Overtime"},
                                                 {"GC", "About"}});
constexpr auto kGlyphs = std::to_array<Names>(
    {{"TE1", "!"}, {"TE2", "!!"}, {"BM1", "?"}, {"BM2", "??"}, {"IT", "!?"}, {"DO", "?!"}});

// The first game of a text.
struct ParsedGame {
  explicit ParsedGame(std::string given) : text(std::move(given)) {
    Input input = Input::of_text("the record", text);
    FoundGame found{input.name()};
    if (sgf::find_game(input)) main_line = sgf::read_main_line(input, found, &written);
    if (written.nodes().empty()) throw InputError("the record holds no game");
  }

  std::string text;
  sgf::WrittenTree written;
  std::vector<sgf::Property> main_line;
};

// A variation can only start at a node. So a move gets a node of its own if it shares one with the
// root, with stones that are set up or with another move. Missing parentheses are added too.
std::string with_one_step_in_each_node(const ParsedGame& game) {
  TextEdits edits(game.text);
  for (const Node& node : game.written.nodes()) {
    bool is_taken = node.parent < 0 || std::ranges::any_of(node.properties, sgf::is_setup);
    for (std::size_t i = 0; i < node.properties.size(); ++i) {
      const sgf::Property& property = node.properties[i];
      if (!sgf::is_move(property) || !std::exchange(is_taken, true)) continue;
      edits.erase(edits.text_of(node.spans[i]));
      edits.insert(node.span.end,
                   fmt::format(";{}[{}]", property.name, sgf::escape(property.value)));
    }
  }
  if (game.written.missing_closings() > 0)
    edits.insert(game.written.end(), std::string(game.written.missing_closings(), ')'));
  return edits.applied();
}

std::string with_utf8_declared(const ParsedGame& game) {
  TextEdits edits(game.text);
  game.written.declare_utf8(edits);
  return edits.applied();
}

// How many nodes make the start position: those before the first move or variation.
int nodes_of_start(const std::vector<Node>& nodes) {
  int count = 1;
  while (nodes[count - 1].children == std::vector{count} && !nodes[count].find({"B", "W"})) ++count;
  return count;
}

RecordTree bare_tree(const ParsedGame& game, const Catalog& catalog) {
  std::size_t properties = 0;
  for (const Node& node :
       std::span(game.written.nodes()).first(nodes_of_start(game.written.nodes())))
    properties += node.properties.size();
  const Setup setup = read_start(game.main_line, std::min(properties, game.main_line.size()));
  return {catalog.game(fmt::format("go{}", setup.board.size())), setup.notation()};
}

class SgfRecord final : public WrittenRecord {
 public:
  SgfRecord(std::string source, ParsedGame game, const Catalog& catalog)
      : WrittenRecord(bare_tree(game, catalog)),
        source_(std::move(source)),
        game_(std::move(game)) {
    read_tags();
    read_nodes();
  }

  EditedText text_with(const TreeChanges& changes) const override {
    if (changes.first_added == tree.size() && changes.notes.empty() && changes.removed.empty())
      return {with_utf8_declared(ParsedGame(source_))};
    TextEdits edits(game_.text);
    for (const int node : changes.removed) game_.written.erase(parts_[node].first, edits);
    for (const auto& [node, note] : changes.notes) {
      if (node < changes.first_added) insert_note(nodes()[parts_[node].last], note, edits);
    }
    const int last_of_game = game_.written.main_line().back();
    for (int node = changes.first_added - 1; node >= 0; --node) {
      std::string added;
      for (const int child : changes.added_to(node, tree)) write_variation(child, changes, added);
      if (added.empty()) continue;
      // Where the game ends with no move to repeat, an empty node keeps the moves out of it.
      const bool ends_game = node > 0 && parts_[node].last == last_of_game;
      game_.written.insert_variations(parts_[node].last, (ends_game ? "(;)" : "") + added, edits);
    }
    return {with_utf8_declared(ParsedGame(edits.applied()))};
  }

 private:
  // The written nodes of one node of the tree. Those after the first neither move nor set up.
  struct Parts {
    int first;
    int last;
  };

  const std::vector<Node>& nodes() const { return game_.written.nodes(); }

  void read_tags() {
    for (const auto& [name, shown] : kTagNames)
      tree.add_tag(shown, sgf::value_of(game_.main_line, {name}));
    const std::string_view result = sgf::value_of(game_.main_line, {"RE"});
    if (!contains(result, "+")) return;
    const std::string ending = lower(trim(result.substr(result.find('+') + 1)));
    if (ending.starts_with('r')) tree.data().set_reason("resignation");
    if (ending.starts_with('t')) tree.data().set_reason("out of time");
    if (ending.starts_with('f')) tree.data().set_reason("forfeit");
    if (const double margin = parse_number<double>(ending).value_or(0); margin > 0)
      tree.data().set_margin(margin);
  }

  void read_nodes() {
    const int start = nodes_of_start(nodes());
    std::vector<std::optional<int>> owners(nodes().size());
    for (int i = 0; i < std::ssize(nodes()); ++i) {
      const Node& written = nodes()[i];
      if (i >= start && !owners[written.parent]) continue;
      owners[i] = i < start ? 0 : follow(written, *owners[written.parent]);
      if (!owners[i]) continue;
      parts_.resize(tree.size(), {i, i});
      parts_[*owners[i]].last = i;
      read_remarks(written, *owners[i]);
    }
  }

  void read_remarks(const Node& written, int node) {
    for (const sgf::Property& property : written.properties) {
      if (property.name == "C") tree.add_comment(node, property.value);
      for (const auto& [mark, glyph] : kGlyphs) {
        if (node > 0 && property.name + property.value == mark)
          tree[node].set_glyph(std::string(glyph));
      }
    }
  }

  // The node of the tree that it becomes or joins; nothing if it cannot be followed.
  std::optional<int> follow(const Node& written, int parent) {
    const auto move = std::ranges::find_if(written.properties, sgf::is_move);
    const bool sets_up = std::ranges::any_of(written.properties, sgf::is_setup);
    const bool moves = move != written.properties.end();
    if (!moves && !sets_up && nodes()[written.parent].children.size() == 1) return parent;
    try {
      const auto before = tree.state_at(parent);
      if (moves) return add_move(*move, Position::of(*before), parent);
      Setup setup = set_up(Position::of(*before), written.properties);
      setup.turn = next_mover(written).value_or(setup.turn);
      return tree.add_position(parent, setup.notation(), sets_up ? "Set-up" : "Comment");
    } catch (const InputError& error) {
      tree.add_fault(parent, fmt::format("{} {}: {}", moves ? "move" : "the stones before move",
                                         tree[parent].ply() + 1, error.what()));
      return std::nullopt;
    }
  }

  int add_move(const sgf::Property& move, const Position& before, int parent) {
    if (sgf::mover(move) == before.to_move())
      return tree.add_move(parent, before, read_move(move, before));
    Setup setup = set_up(before, {});
    setup.turn = sgf::mover(move);
    const Position again(setup);
    return tree.add_move(parent, again, read_move(move, again), /*restarts=*/true);
  }

  std::optional<Side> next_mover(const Node& written) const {
    if (written.children.empty()) return std::nullopt;
    const std::vector<sgf::Property>& next = nodes()[written.children.front()].properties;
    const auto move = std::ranges::find_if(next, sgf::is_move);
    return move == next.end() ? std::nullopt : std::optional(sgf::mover(*move));
  }

  // A node may have only one comment.
  static void insert_note(const Node& written, std::string_view note, TextEdits& edits) {
    const TextSpan* comment = written.find({"C"});
    comment ? edits.insert(comment->end - 1, "\n\n" + sgf::escape(note))
            : edits.insert(written.span.end, "C[" + sgf::escape(note) + ']');
  }

  void write_variation(int node, const TreeChanges& changes, std::string& text) const {
    text += '(';
    for (;; node = tree.children_of(node).front()) {
      const bool is_first = tree[node].side() == tree.game().name_of(Side::kFirst);
      text += sgf_node(is_first ? Side::kFirst : Side::kSecond, *tree.move_to(node),
                       tree.game().traits().grid);
      if (!changes.note_on(node).empty()) text += "C[" + sgf::escape(changes.note_on(node)) + ']';
      if (tree.children_of(node).size() != 1) break;
    }
    for (const int child : tree.children_of(node)) write_variation(child, changes, text);
    text += ')';
  }

  std::string source_;
  ParsedGame game_;
  std::vector<Parts> parts_;  // For each node of the tree.
};

}  // namespace

std::unique_ptr<WrittenRecord> open_sgf(std::string_view text, const Catalog& catalog) {
  const ParsedGame source{std::string(text)};
  if (!is_go(source.main_line)) return nullptr;
  return std::make_unique<SgfRecord>(source.text, ParsedGame(with_one_step_in_each_node(source)),
                                     catalog);
}

std::string sgf_node(Side side, Move move, const Grid& grid) {
  const int cell = number_of(move);
  const char colour = side == Side::kFirst ? 'B' : 'W';
  if (cell == grid.cells()) return fmt::format(";{}[]", colour);
  return fmt::format(";{}[{:c}{:c}]", colour, 'a' + cell % grid.columns, 'a' + cell / grid.columns);
}

}  // namespace ludus::go
