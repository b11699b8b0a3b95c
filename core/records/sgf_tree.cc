#include "core/records/sgf_tree.h"

#include <algorithm>

#include "core/util/text.h"

namespace ludus::sgf {

const TextSpan* WrittenTree::Node::find(std::initializer_list<std::string_view> names) const {
  const auto found = std::ranges::find_first_of(properties, names, {}, &Property::name);
  return found == properties.end() ? nullptr : &spans[found - properties.begin()];
}

void WrittenTree::open(std::uint64_t offset) {
  // A game that begins with a variation still has a root.
  if (!branches_.empty() && nodes_.empty()) begin_node(offset);
  open_.push_back(static_cast<int>(branches_.size()));
  branches_.push_back({{offset, offset}, current_});
  after_ = After::kOpening;
}

void WrittenTree::close(std::uint64_t offset) {
  Branch& branch = branches_[open_.back()];
  open_.pop_back();
  branch.span.end = offset;
  current_ = branch.parent;
  after_ = After::kClosing;
}

void WrittenTree::begin_node(std::uint64_t offset) {
  const auto node = static_cast<int>(nodes_.size());
  if (current_ >= 0) nodes_[current_].children.push_back(node);
  nodes_.push_back({current_, open_.back(), {offset, offset + 1}, after_ == After::kOpening});
  current_ = node;
  after_ = After::kNode;
}

// Some programs leave out a branch's first semicolon. What follows a variation is in no node.
void WrittenTree::add(Property property, TextSpan span) {
  if (after_ == After::kClosing) return;
  if (after_ == After::kOpening) begin_node(span.start);
  Node& node = nodes_[current_];
  node.properties.push_back(std::move(property));
  node.spans.push_back(span);
  node.span.end = span.end;
}

void WrittenTree::finish(std::uint64_t offset) {
  unclosed_ = open_.size();
  while (!open_.empty()) close(offset);
}

std::vector<int> WrittenTree::main_line() const {
  std::vector<int> line(nodes_.empty() ? 0 : 1);
  while (!line.empty() && !nodes_[line.back()].children.empty())
    line.push_back(nodes_[line.back()].children.front());
  return line;
}

// The rest of the node's own sequence first becomes a branch.
void WrittenTree::insert_variations(int node, const std::string& variations,
                                    TextEdits& edits) const {
  const Node& parent = nodes_[node];
  const bool goes_on = !parent.children.empty() && !nodes_[parent.children.front()].opens_branch;
  if (goes_on) edits.insert(nodes_[parent.children.front()].span.start, "(");
  edits.insert(branches_[parent.branch].span.end, (goes_on ? ")" : "") + variations);
}

void WrittenTree::erase(int node, TextEdits& edits) const {
  const Node& first = nodes_[node];
  const TextSpan branch = branches_[first.branch].span;
  edits.erase(edits.text_of(first.opens_branch ? TextSpan{branch.start, branch.end + 1}
                                               : TextSpan{first.span.start, branch.end}));
}

void WrittenTree::declare_utf8(TextEdits& edits) const {
  if (nodes_.empty()) return;
  const Node& root = nodes_.front();
  const std::string charset = squeezed(value_of(root.properties, {"CA"}));
  const bool matters = charset.starts_with("utf") ||
                       std::ranges::any_of(edits.text_of(branches_.front().span), is_high);
  if (charset == "utf8" || !matters) return;
  const TextSpan* declared = root.find({"CA"});
  if (declared) edits.erase(edits.text_of(*declared));
  // A game in a collection is recognised by a first GM or FF, so that stays first.
  const TextSpan* heading = root.find({"GM", "FF"});
  const std::uint64_t first = root.spans.empty() ? root.span.end : root.spans.front().start;
  const std::uint64_t usual = heading && heading->start == first ? heading->end : first;
  edits.insert(declared ? declared->start : usual, "CA[UTF-8]");
}

}  // namespace ludus::sgf
