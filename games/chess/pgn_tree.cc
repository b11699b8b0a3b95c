#include "games/chess/pgn_tree.h"

#include <algorithm>
#include <array>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::chess::pgn {
namespace {

constexpr std::array<std::string_view, 6> kSuffixes = {"!", "?", "!!", "??", "!?", "?!"};
constexpr std::size_t kMostParts = 500'000;

void check_count(std::size_t parts) {
  if (parts > kMostParts) throw InputError("a game has too many moves, variations or remarks");
}

}  // namespace

std::optional<int> move_glyph(std::string_view text) {
  const int number =
      text.starts_with('$')
          ? parse_number<int>(text.substr(1)).value_or(0)
          : static_cast<int>(std::ranges::find(kSuffixes, text) - kSuffixes.begin()) + 1;
  return number >= 1 && number <= std::ssize(kSuffixes) ? std::optional(number) : std::nullopt;
}

std::string_view suffix_of(int glyph) { return kSuffixes.at(glyph - 1); }

void WrittenTree::add_tag(std::string name, std::string value, std::uint64_t end) {
  tags_.emplace_back(std::move(name), std::move(value));
  nodes_[0].after_remarks = end;
}

void WrittenTree::add_number(std::uint64_t start) {
  after_number_ = true;
  if (!first_word_ && open_.size() == 1) first_word_ = start;
}

void WrittenTree::add_move(std::string_view move, TextSpan span) {
  OpenLine& line = open_.back();
  if (line.is_stray) return;
  add_number(span.start);
  after_number_ = false;
  check_count(nodes_.size());
  const auto node = static_cast<int>(nodes_.size());
  nodes_[line.last].children.push_back(node);
  nodes_.push_back({.parent = line.last,
                    .move = std::string(move),
                    .end = span.end,
                    .after_remarks = span.end,
                    .after_variations = span.end,
                    .comments = std::exchange(line.comments, {})});
  line.last = node;
  line.first = line.first.value_or(node);
}

WrittenTree::Node* WrittenTree::newest() {
  return open_.back().first || open_.size() == 1 ? &nodes_[open_.back().last] : nullptr;
}

void WrittenTree::add_remark(TextSpan span) {
  Node* node = newest();
  if (!node) return;
  check_count(node->remarks.size());
  node->remarks.push_back(span);
  if (after_number_) return;
  if (node->after_remarks >= node->after_variations) node->after_remarks = span.end;
  node->after_variations = span.end;
}

void WrittenTree::add_comment(std::string text, TextSpan span) {
  add_remark(span);
  std::vector<std::string>& comments = newest() ? newest()->comments : open_.back().comments;
  check_count(comments.size());
  comments.push_back(std::move(text));
}

void WrittenTree::open(std::uint64_t offset) {
  check_count(open_.size());
  const OpenLine& around = open_.back();
  open_.push_back({.last = nodes_[around.last].parent, .start = offset, .is_stray = !around.first});
  if (open_.back().is_stray) open_.back().last = 0;
}

void WrittenTree::close(std::uint64_t end) {
  if (const OpenLine& line = open_.back(); line.first)
    nodes_[*line.first].parentheses = {line.start, end};
  open_.pop_back();
  after_number_ = false;
  if (Node* node = newest()) node->after_variations = end;
}

std::vector<int> WrittenTree::main_line() const {
  std::vector<int> line;
  for (int node = 0; !nodes_[node].children.empty();)
    node = line.emplace_back(nodes_[node].children.front());
  return line;
}

void WrittenTree::erase(int node, TextEdits& edits) const {
  TextSpan rest = nodes_[node].parentheses;
  for (const int sibling : nodes_[nodes_[node].parent].children) {
    const TextSpan inner = nodes_[sibling].parentheses;
    if (sibling <= node || inner.start < rest.start || inner.end > rest.end) continue;
    edits.erase(edits.text_of({rest.start, inner.start}));
    rest.start = inner.end;
  }
  edits.erase(edits.text_of(rest));
}

}  // namespace ludus::chess::pgn
