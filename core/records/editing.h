#pragma once

#include "core/records/format.h"
#include "core/records/record_tree.h"

namespace ludus {

// A person's edits, once they have been checked and their moves are in the tree.
struct TreeChanges {
  int first_added;                   // The nodes from this one on are not in the text.
  std::map<int, std::string> notes;  // None is blank.
  std::vector<int> removed;          // Variations, none of which lies in another.

  std::vector<int> added_to(int node, const RecordTree& tree) const;
  std::string_view note_on(int node) const;
};

struct EditedText {
  std::string text;
  std::vector<std::string> losses{};  // What it lacks of the edits, as sentences.
};

// One game's text, and the tree that it holds.
class WrittenRecord {
 public:
  explicit WrittenRecord(RecordTree read) : tree(std::move(read)) {}
  virtual ~WrittenRecord() = default;

  // Whatever the changes do not remove stays in the text, even if the tree does not have it.
  virtual EditedText text_with(const TreeChanges& changes) const = 0;

  RecordTree tree;
};

// An optional interface of a RecordFormat that has variations.
class HasVariations {
 public:
  virtual ~HasVariations() = default;

  // A whole file as UTF-8.
  virtual std::string decoded(std::string_view file) const = 0;
  // The first game of such a text. Null if it is of a game whose variations are not read. Throws
  // InputError.
  virtual std::unique_ptr<WrittenRecord> open(std::string_view text,
                                              const Catalog& catalog) const = 0;
};

// The same, in whichever format the text has.
std::unique_ptr<WrittenRecord> open_record(std::string_view text, const Catalog& catalog);

// The text of one game, with the edits. Throws InputError.
EditedText edit_record(std::string_view text, const v1::TreeEdits& edits, const Catalog& catalog);

}  // namespace ludus
