#pragma once

#include <optional>

#include "core/records/text_edits.h"

namespace ludus::chess::pgn {

// The glyphs that judge a move, by their numbers from 1. Nothing for any other remark.
std::optional<int> move_glyph(std::string_view text);
std::string_view suffix_of(int glyph);

// Every move of a game's text with its remarks, and where they stand. Node 0 is the start.
class WrittenTree {
 public:
  struct Node {
    int parent = -1;
    std::string move{};
    std::uint64_t end = 0;            // Of the move.
    std::uint64_t after_remarks = 0;  // Past its glyphs and comments.
    std::uint64_t after_variations = 0;
    TextSpan parentheses{};  // Around the variation that it starts, if it starts one.
    std::vector<int> children{};
    std::vector<TextSpan> remarks{};  // Its glyphs and comments.
    std::vector<std::string> comments{};
  };

  // A reader calls these, with the offsets of what it meets. They throw InputError for a game
  // beyond the limits.
  void add_tag(std::string name, std::string value, std::uint64_t end);
  void add_number(std::uint64_t start);
  void add_move(std::string_view move, TextSpan span);
  void add_remark(TextSpan span);
  void add_comment(std::string text, TextSpan span);
  void open(std::uint64_t offset);
  void close(std::uint64_t end);

  // Each comes after its parent.
  const std::vector<Node>& nodes() const { return nodes_; }
  std::vector<int> main_line() const;
  // With their names as written.
  const std::vector<std::pair<std::string, std::string>>& tags() const { return tags_; }
  // Where the first move or the result is written, with any number; nothing if neither is.
  std::optional<std::uint64_t> first_word() const { return first_word_; }

  // Erases the variation that the node starts, but not the alternatives to it that lie inside.
  void erase(int node, TextEdits& edits) const;

 private:
  // The main line, or a variation that is open.
  struct OpenLine {
    int last;  // Its newest node, or the one that it follows.
    std::optional<int> first{};
    std::uint64_t start = 0;
    bool is_stray = false;                // It follows no move, so it is no alternative to one.
    std::vector<std::string> comments{};  // Before its first move.
  };

  // Null before a variation's first move.
  Node* newest();

  std::vector<Node> nodes_{1};
  std::vector<std::pair<std::string, std::string>> tags_;
  std::vector<OpenLine> open_{{0}};
  std::optional<std::uint64_t> first_word_;
  bool after_number_ = false;
};

}  // namespace ludus::chess::pgn
