#include "games/chess/pgn_syntax.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/records/charset.h"
#include "core/records/transcript.h"
#include "core/util/text.h"
#include "games/chess/pgn_tree.h"

namespace ludus::chess::pgn {
namespace {

constexpr std::size_t kLookAhead = 64;
constexpr std::size_t kFarAhead = 4096;
constexpr std::size_t kMostTags = 1000;
constexpr int kMostFarLooks = 1000;  // In one game, so that no input makes reading slow.
constexpr std::string_view kNoBreakSpace = "\xc2\xa0";

constexpr auto kEndsWord = [] {
  std::array<bool, 256> table{};
  for (int byte = 0; byte <= ' '; ++byte) table[byte] = true;
  for (const char byte : std::string_view("{}()[];$,\"")) table[byte] = true;
  return table;
}();

bool is_name_letter(int c) { return is_letter(c) || is_digit(c) || c == '_'; }
bool ends_line(int c) { return c == '\n' || c == '\r' || c == Input::kEnd; }

std::string_view after_blanks(std::string_view text) {
  while (text.starts_with(' ') || text.starts_with('\t')) text.remove_prefix(1);
  return text;
}

// Such as "+-", "!?", "N" for a novelty, or a number without its dot.
bool is_remark(std::string_view word) {
  if (is_letter(word[0])) return word == "N" || word == "ep" || word.starts_with("e.p");
  if (word == "--" || word == "0000" || word == "@@@@") return false;
  return std::ranges::all_of(word, is_digit) || std::ranges::none_of(word, is_name_letter);
}

bool opens_numbered_move(std::string_view text) {
  if (!text.starts_with("1.")) return false;
  const std::vector<std::string_view> words = split(text, " .\t\r\n");
  return words.size() > 1 && words[1].size() < 8 &&
         words[1].find_first_of("345678") != std::string_view::npos && !is_digit(words[1][0]);
}

// The name of the tag that opens `text`, as it is written.
std::string_view written_name(std::string_view text) {
  text = after_blanks(text.substr(1));
  const std::string_view line = text.substr(0, text.find_first_of("]\r\n"));
  return trim(line.substr(0, contains(line, "\"") ? line.find('"') : line.find_first_of(" \t")));
}

std::string tag_name(std::string_view text) { return squeezed(written_name(text)); }

// Where a result begins that is joined to the move before it.
std::size_t start_of_joined_result(std::string_view word) {
  if (word.back() != '*' && (word.size() < 5 || !is_digit(word.back()))) return word.size();
  for (const std::string_view result : {"1-0", "0-1", "1/2-1/2", "*"}) {
    if (word.ends_with(result)) return word.size() - result.size();
  }
  return word.size();
}

// Whether a brace closes in `text` that did not open there, before any next game.
bool closes_a_brace(std::string_view text) {
  int depth = 0;
  for (const char c : text.substr(0, text.find("\n["))) {
    depth += (c == '{') - (c == '}');
    if (depth < 0) return true;
  }
  return false;
}

class GameReader {
 public:
  GameReader(Input& input, WrittenGame& game, FoundGame& found, WrittenTree* tree)
      : input_(input), game_(game), found_(found), tree_(tree) {}

  void read() {
    for (skip_space(); input_.peek() != Input::kEnd; skip_space()) {
      start_ = input_.offset();
      if (!read_token()) break;
    }
    if (depth_ > 0) found_.reject(reason::kCutShort, "a variation is not closed");
  }

 private:
  void skip_space() {
    int feeds = 0;
    int returns = 0;
    for (int next = input_.peek(); is_space(next); next = input_.peek()) {
      feeds += next == '\n';
      returns += next == '\r';
      input_.skip(1);
    }
    after_blank_line_ = feeds > 1 || (feeds == 0 && returns > 1);
  }

  // Of the token that has just been taken.
  TextSpan span() const { return {start_, input_.offset()}; }

  bool has_tag(std::string_view name) const {
    return std::ranges::any_of(game_.tags, [&](const auto& tag) { return tag.first == name; });
  }

  bool repeats_identity(std::string_view name) const {
    static constexpr std::array kNames = {"event", "site",  "date",   "round",
                                          "white", "black", "result", "fen"};
    return std::ranges::count(kNames, name) > 0 && has_tag(name);
  }

  // Whether the tags ahead are another game's, so that this one has no movetext.
  bool next_game_begins(const std::string& name) {
    if (name == "event" && has_tag(name)) return true;
    if (game_.tags.empty() || !(after_blank_line_ || repeats_identity(name)) ||
        ++far_looks_ > kMostFarLooks)
      return false;
    std::set<std::string> repeated;
    Input block = Input::of_text("", input_.ahead(kFarAhead));
    for (std::string line = block.read_line(); trim(line).starts_with('[');
         line = block.read_line()) {
      if (repeats_identity(tag_name(trim(line)))) repeated.insert(tag_name(trim(line)));
    }
    return repeated.size() >= (after_blank_line_ ? 1U : 2U);
  }

  // Returns false, and takes nothing, if the tag is the next game's.
  bool meet_tag() {
    std::string name = tag_name(input_.ahead(kLookAhead));
    if (in_movetext_) {
      if (has_move_number_ || after_blank_line_ || game_.tags.empty() || has_tag(name))
        return false;
      found_.reject(reason::kMalformed,
                    fmt::format("text stands among its tags at {}", input_.place()));
      in_movetext_ = false;
    }
    if (next_game_begins(name)) return false;
    const std::string shown = tree_ ? printable(written_name(input_.ahead(kLookAhead))) : "";
    std::string value = read_tag_value();
    if (!is_utf8(value)) value = as_utf8(value);
    if (game_.tags.size() == kMostTags) return true;
    if (tree_) tree_->add_tag(shown, value, input_.offset());
    game_.tags.emplace_back(std::move(name), std::move(value));
    return true;
  }

  // Returns false at the end of the game.
  bool read_token() {
    const int next = input_.peek();
    if (next == '%') {
      input_.read_line();
      return true;
    }
    if (!kEndsWord[static_cast<unsigned char>(next)]) return read_word();
    if (next == '[' && (opens_tag(input_.ahead(kLookAhead)) ||
                        (!in_movetext_ && !has_move_number_ && !game_.tags.empty())))
      return meet_tag();
    input_.skip(1);
    if (next == '{') return read_comment();
    if (next == ';') read_line_comment();
    while (next == '$' && is_digit(input_.peek()) && !starts_number_or_result()) input_.skip(1);
    if (tree_ && next == '$') tree_->add_remark(span());
    if (tree_ && next == '(') tree_->open(start_);
    if (next == '(' && ++depth_ > kDeepestNesting)
      found_.reject(reason::kOverLimit,
                    fmt::format("variations nest more than {} deep", kDeepestNesting));
    if (next == ')' && depth_ > 0) {
      --depth_;
      if (tree_) tree_->close(input_.offset());
    } else if (depth_ == 0 && (next == ')' || next == '}' || next == '[')) {
      found_.reject(reason::kMalformed,
                    fmt::format("a stray {} at {}", static_cast<char>(next), input_.place()));
    }
    return true;
  }

  // A glyph's number may be written right before a move's, or before the result.
  bool starts_number_or_result() {
    const std::string_view rest = input_.ahead(kLookAhead);
    const std::size_t end = rest.find_first_not_of("0123456789");
    return end != std::string_view::npos && !kEndsWord[static_cast<unsigned char>(rest[end])];
  }

  bool read_word() {
    const std::string_view rest = input_.ahead(kLookAhead);
    std::size_t length = 0;
    int bits = 0;
    for (; length < rest.size() && !kEndsWord[static_cast<unsigned char>(rest[length])]; ++length)
      bits |= rest[length];
    std::string_view word = rest.substr(0, length);
    if (!(bits & 0x80)) {
      input_.skip(length);
      return take_word(word);
    }
    if (const std::size_t space = word.find(kNoBreakSpace); space != std::string_view::npos)
      word = word.substr(0, space + kNoBreakSpace.size());
    input_.skip(word.size());
    return take_word(plain_letters(word));
  }

  bool take_word(std::string_view word) {
    if (word.empty()) return true;
    if (tree_) note_word(word);
    if (depth_ > 0) return true;
    if (!is_letter(word[0])) {
      const std::string_view rest = without_number(word);
      game_.ending = parse_result(word) ? parse_result(word) : parse_result(rest);
      if (game_.ending) return false;
      if (rest.size() < word.size()) has_move_number_ = after_number_ = true;
      word = rest;
      if (word.empty()) return true;
    }
    const std::size_t end = start_of_joined_result(word);
    if (end > 0) take_move(word.substr(0, end));
    if (end < word.size()) game_.ending = parse_result(word.substr(end));
    return !game_.ending;
  }

  // A word may be a number, a move and a result in one.
  void note_word(std::string_view word) {
    const std::string_view rest = is_letter(word[0]) ? word : without_number(word);
    const bool is_result = parse_result(word) || parse_result(rest);
    if (rest.size() < word.size() || is_result) tree_->add_number(start_);
    if (rest.empty() || is_result) return;
    const std::string_view move = rest.substr(0, start_of_joined_result(rest));
    const TextSpan place{start_, input_.offset() - (rest.size() - move.size())};
    if (!move.empty()) is_remark(move) ? tree_->add_remark(place) : tree_->add_move(move, place);
  }

  void take_move(std::string_view word) {
    if (is_remark(word)) return;
    in_movetext_ = true;
    game_.last_move_is_numbered = std::exchange(after_number_, false);
    if (found_.written_moves < INT32_MAX) ++found_.written_moves;
    if (found_.written_moves > kLongestGame) return;
    game_.moves.emplace_back(word);
  }

  std::string read_tag_value() {
    const std::string_view ahead = input_.ahead(2 * kLookAhead);
    const std::size_t stop = ahead.find_first_of("\"]\r\n");
    if (stop != std::string_view::npos && ahead[stop] == '"') {
      input_.skip(stop + 1);
      return read_quoted_value();
    }
    std::string tag;
    input_.skip(1);
    for (int byte = input_.get(); byte != ']' && !ends_line(byte); byte = input_.get()) {
      if (tag.size() < kFarAhead) tag += static_cast<char>(byte);
    }
    const std::string_view text = trim(tag);
    std::string_view value = trim(text.substr(std::min(text.find_first_of(" \t"), text.size())));
    for (const std::string_view mark : {"'", "“", "”"}) {
      if (value.starts_with(mark)) value.remove_prefix(mark.size());
      if (value.ends_with(mark)) value.remove_suffix(mark.size());
    }
    return std::string(value);
  }

  // Many programs escape neither quotes nor backslashes, so only a quote before "]" ends the value.
  std::string read_quoted_value() {
    std::string value;
    while (!ends_line(input_.peek())) {
      auto byte = static_cast<char>(input_.get());
      if (byte == '"' && after_blanks(input_.ahead(8)).starts_with(']')) {
        input_.skip(input_.ahead(8).find(']') + 1);
        if (value.size() > kLargestField)
          found_.reject(reason::kOverLimit, "a tag is longer than 1 MiB");
        return value;
      }
      if (byte == '\\' && escapes(input_.ahead(3))) byte = static_cast<char>(input_.get());
      if (value.size() <= kLargestField) value += byte;
    }
    found_.reject(reason::kMalformed, fmt::format("a tag is not closed at {}", input_.place()));
    return value;
  }

  static bool escapes(std::string_view rest) {
    const bool ends_tag = rest.starts_with("\"]") && (rest.size() == 2 || ends_line(rest[2]));
    return rest.starts_with('\\') || (rest.starts_with('"') && !ends_tag);
  }

  // Returns false if it runs into the next game.
  bool read_comment() {
    std::string text;
    // PGN's braces do not nest, but some programs quote one comment inside another.
    int open_braces = 0;
    const auto ends_inner = [&] {
      return open_braces-- > 0 && ++far_looks_ <= kMostFarLooks &&
             closes_a_brace(input_.ahead(kFarAhead));
    };
    for (int byte = input_.get(); byte != '}' || ends_inner(); byte = input_.get()) {
      open_braces += byte == '{' && open_braces < kDeepestNesting;
      if (byte == Input::kEnd || (byte == '\n' && input_.ahead(8) == "[Event \"")) {
        found_.reject(reason::kCutShort, "a comment is not closed");
        return false;
      }
      if (byte == '\r' && input_.peek() == '\n') continue;
      if (text.size() <= kLargestField) text += byte == '\r' ? '\n' : static_cast<char>(byte);
    }
    keep_comment(text);
    return true;
  }

  void read_line_comment() {
    std::string text = input_.read_line();
    while (input_.peek() == ';' && text.size() <= kLargestField)
      text += '\n' + input_.read_line().substr(1);
    keep_comment(text);
  }

  void keep_comment(std::string_view text) {
    if (tree_) tree_->add_comment(as_utf8(text), span());
    comment_bytes_ += depth_ == 0 ? text.size() + 8 : 0;
    if (text.size() > kLargestField || comment_bytes_ > kLargestRecord)
      found_.reject(reason::kOverLimit, "a comment is longer than 1 MiB, or all of them than 4");
    if (depth_ > 0 || found_.skip || trim(text).empty()) return;
    v1::Comment& comment = *found_.record.add_comments();
    comment.set_ply(found_.written_moves);
    comment.set_text(as_utf8(trim(text)));
  }

  Input& input_;
  WrittenGame& game_;
  FoundGame& found_;
  WrittenTree* tree_;
  std::uint64_t start_ = 0;  // Of the token that is being read.
  std::int64_t depth_ = 0;
  std::size_t comment_bytes_ = 0;
  int far_looks_ = 0;
  bool in_movetext_ = false;
  bool has_move_number_ = false;
  bool after_number_ = false;  // No move has come since the last number.
  bool after_blank_line_ = false;
};

}  // namespace

std::string_view WrittenGame::tag(std::string_view name) const {
  for (const auto& [key, value] : tags) {
    if (key == name && !trim(value).empty() && value != "?") return trim(value);
  }
  return {};
}

// The standard has Latin-1, whose accents stand alone. Other scripts come in runs.
std::string as_utf8(std::string_view text) {
  if (is_utf8(text)) return std::string(text);
  const bool has_runs = !std::ranges::search_n(text, 3, true, {}, is_high).empty();
  return to_utf8(text, charset_of(text, has_runs ? "" : "ISO-8859-1"));
}

std::string plain_letters(std::string_view word) {
  static constexpr auto kSpellings = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"♔", "K"}, {"♚", "K"},   {"♕", "Q"},      {"♛", "Q"},          {"♖", "R"},
       {"♜", "R"}, {"♗", "B"},   {"♝", "B"},      {"♘", "N"},          {"♞", "N"},
       {"–", "-"}, {"‑", "-"},   {"—", "-"},      {"−", "-"},          {"…", "..."},
       {"×", "x"}, {"½", "1/2"}, {"\xbd", "1/2"}, {kNoBreakSpace, ""}, {kByteOrderMark, ""}});
  std::string plain(word);
  for (const auto& [fancy, simple] : kSpellings) plain = replace_all(plain, fancy, simple);
  return plain;
}

std::string_view without_number(std::string_view word) {
  std::size_t end = 0;
  while (end < word.size() && is_digit(word[end])) ++end;
  if (end == word.size() || word[end] != '.') return word;
  while (end < word.size() && word[end] == '.') ++end;
  return word.substr(end);
}

std::optional<v1::Result> parse_result(std::string_view word) {
  if (word == "1/2" || word == "½-½" || word == "0.5-0.5") return v1::RESULT_DRAW;
  if (word == "1:0") return v1::RESULT_FIRST_WINS;
  if (word == "0:1") return v1::RESULT_SECOND_WINS;
  return parse_result_token(word);
}

bool is_null_move(std::string_view word) {
  return word.starts_with("--") || word == "Z0" || word == "0000" || word == "@@@@";
}

bool opens_tag(std::string_view text) {
  if (!text.starts_with('[')) return false;
  text = after_blanks(text.substr(1, kLookAhead - 1));
  const std::size_t length = std::ranges::find_if_not(text, is_name_letter) - text.begin();
  return length > 0 && after_blanks(text.substr(length)).starts_with('"');
}

bool find_game(Input& input) {
  for (int previous = ' ', next = input.peek(); next != Input::kEnd;
       previous = next, next = input.peek()) {
    if (next == '[' && opens_tag(input.ahead(kLookAhead))) return true;
    if (next == '1' && is_space(previous) && opens_numbered_move(input.ahead(kLookAhead)))
      return true;
    input.skip(1);
    // A comment after a result may quote moves.
    const auto in_comment = [&] {
      return next == '{' ? input.peek() != '}' && !opens_tag(input.ahead(kLookAhead))
                         : (next == ';' || next == '%') && !ends_line(input.peek());
    };
    while (in_comment() && input.get() != Input::kEnd) {
    }
  }
  return false;
}

void read_game(Input& input, WrittenGame& game, FoundGame& found, WrittenTree* tree) {
  game.tags.clear();
  game.moves.clear();
  game.ending.reset();
  GameReader(input, game, found, tree).read();
}

}  // namespace ludus::chess::pgn
