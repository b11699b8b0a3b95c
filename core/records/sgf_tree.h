#pragma once

#include "core/records/sgf_syntax.h"
#include "core/records/text_edits.h"

namespace ludus::sgf {

// Every node of a game, and where it stands in its text. Diagrams that are no part of the game's
// tree are left out.
class WrittenTree {
 public:
  struct Node {
    int parent;     // -1 for the root.
    int branch;     // The parentheses that it is directly inside.
    TextSpan span;  // From its semicolon to its last value.
    bool opens_branch;
    std::vector<int> children{};
    std::vector<Property> properties{};
    std::vector<TextSpan> spans{};  // One for each property.

    // The first property with any of these names.
    const TextSpan* find(std::initializer_list<std::string_view> names) const;
  };

  // A reader calls these, with the offsets of what it meets.
  void open(std::uint64_t offset);
  void close(std::uint64_t offset);
  void begin_node(std::uint64_t offset);
  void add(Property property, TextSpan span);
  void finish(std::uint64_t offset);

  // Each comes after its parent.
  const std::vector<Node>& nodes() const { return nodes_; }
  std::vector<int> main_line() const;
  // How many parentheses the text lacks at its end, and where it ends.
  std::size_t missing_closings() const { return unclosed_; }
  std::uint64_t end() const { return branches_.front().span.end; }

  // `variations` are in parentheses. They go in from the last node to the first, and after any
  // properties, so that an inner branch is closed before an outer one at the same place.
  void insert_variations(int node, const std::string& variations, TextEdits& edits) const;
  // With all that follows it.
  void erase(int node, TextEdits& edits) const;
  // Makes CA say UTF-8, unless the text reads the same in the charset that it declares.
  void declare_utf8(TextEdits& edits) const;

 private:
  struct Branch {
    TextSpan span;  // Up to its closing parenthesis.
    int parent;     // The node before it.
  };

  std::vector<Node> nodes_;
  std::vector<Branch> branches_;
  std::vector<int> open_;
  int current_ = -1;
  enum class After { kOpening, kNode, kClosing } after_ = After::kOpening;
  std::size_t unclosed_ = 0;
};

}  // namespace ludus::sgf
