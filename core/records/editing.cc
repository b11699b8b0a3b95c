#include "core/records/editing.h"

#include <algorithm>

#include "core/records/reader.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr int kMostAddedMoves = 10'000;

// Puts edits into a tree. Their numbers for added moves differ from the tree's own, which may get
// a copy of the game's last move too.
class Editor {
 public:
  explicit Editor(RecordTree& tree)
      : tree_(tree), changes_{.first_added = tree.size()}, last_(tree.end_of_game()) {}

  TreeChanges apply(const v1::TreeEdits& edits) {
    if (edits.added_size() > kMostAddedMoves)
      throw InputError("a record may have {} added moves at most", kMostAddedMoves);
    remove(edits.removed());
    for (const v1::AddedMove& added : edits.added())
      at_place(fmt::format("the added move {}", quote(added.move())), [&] { add(added); });
    for (const auto& [number, note] : edits.notes()) {
      if (!trim(note).empty()) changes_.notes[node_for(number)] = trim(note);
    }
    return changes_;
  }

  bool is_removed(int node) const { return node < changes_.first_added && is_removed_[node]; }

 private:
  void remove(const google::protobuf::RepeatedField<std::uint32_t>& numbers) {
    for (const std::uint32_t number : numbers) {
      if (std::cmp_greater_equal(number, tree_.size()) ||
          !tree_[static_cast<int>(number)].variation())
        throw InputError("node {} starts no variation of the record", number);
      is_removed_[number] = true;
    }
    for (int node = 1; node < tree_.size(); ++node) {
      if (is_removed_[tree_[node].parent()]) {
        is_removed_[node] = true;
      } else if (is_removed_[node]) {
        changes_.removed.push_back(node);
      }
    }
  }

  int node_for(std::uint32_t number) const {
    const std::int64_t added = std::int64_t{number} - changes_.first_added;
    if (added >= std::ssize(added_) || (added < 0 && is_removed_[number]))
      throw InputError("the record has no node {}", number);
    return added < 0 ? static_cast<int>(number) : added_[added];
  }

  void add(const v1::AddedMove& added) {
    int parent = node_for(added.parent());
    if (parent == last_ && !tree_[last_].side().empty() && !tree_.goes_on(last_))
      parent = copy_of_last();
    const auto state = tree_.state_at(parent);
    added_.push_back(tree_.add_move(parent, *state, state->parse_move(added.move())));
  }

  // What follows the game's last move must not become a part of the game.
  int copy_of_last() {
    if (copy_) return *copy_;
    const auto parent = static_cast<int>(tree_[last_].parent());
    if (const v1::RecordNode last = tree_[last_]; last.move().empty()) {
      const Side mover = tree_.state_at(parent)->to_move();
      return copy_.emplace(tree_.add_position(parent, last.start(), last.label(), mover));
    }
    const bool restarts = tree_[last_].has_start();
    const auto state = restarts ? tree_.game().start(tree_[last_].start()) : tree_.state_at(parent);
    return copy_.emplace(tree_.add_move(parent, *state, *tree_.move_to(last_), restarts));
  }

  RecordTree& tree_;
  TreeChanges changes_;
  int last_;
  std::optional<int> copy_;
  std::vector<int> added_;
  std::vector<bool> is_removed_ = std::vector<bool>(tree_.size());
};

// How much a tree holds, in terms that no format changes.
struct Content {
  int moves = 0;
  std::size_t letters = 0;

  void add(const v1::RecordNode& node) {
    moves += !node.move().empty();
    add(node.comment());
  }
  void add(std::string_view text) {
    letters += text.size() - std::ranges::count_if(text, is_space);
  }
};

bool holds(std::string_view text, const Content& wanted, const Catalog& catalog) {
  const std::unique_ptr<WrittenRecord> record = open_record(text, catalog);
  if (!record) return false;
  Content found;
  for (const v1::RecordNode& node : record->tree.data().nodes()) found.add(node);
  return found.moves >= wanted.moves && found.letters >= wanted.letters;
}

}  // namespace

std::vector<int> TreeChanges::added_to(int node, const RecordTree& tree) const {
  const std::vector<int>& children = tree.children_of(node);
  return {std::ranges::lower_bound(children, first_added), children.end()};
}

std::string_view TreeChanges::note_on(int node) const {
  const auto note = notes.find(node);
  return note == notes.end() ? "" : std::string_view(note->second);
}

std::unique_ptr<WrittenRecord> open_record(std::string_view text, const Catalog& catalog) {
  Input input = Input::of_text("", text);
  const auto* format = dynamic_cast<const HasVariations*>(format_of(input, catalog));
  return format ? format->open(text, catalog) : nullptr;
}

EditedText edit_record(std::string_view text, const v1::TreeEdits& edits, const Catalog& catalog) {
  const std::unique_ptr<WrittenRecord> record = open_record(text, catalog);
  if (!record) {
    EditedText unchanged{std::string(text)};
    if (edits.ByteSizeLong() > 0)
      unchanged.losses = {"A file of this game has no place for variations or notes."};
    return unchanged;
  }
  Editor editor(record->tree);
  const TreeChanges changes = editor.apply(edits);
  EditedText edited = record->text_with(changes);

  // In a file that is cut short, what is added may land inside a comment that never ends.
  Content wanted;
  for (int node = 0; node < record->tree.size(); ++node) {
    if (!editor.is_removed(node)) wanted.add(record->tree[node]);
    wanted.add(changes.note_on(node));
  }
  if (!holds(edited.text, wanted, catalog))
    edited.losses.emplace_back("The file is damaged, so not all that is in it can be read back.");
  return edited;
}

}  // namespace ludus
