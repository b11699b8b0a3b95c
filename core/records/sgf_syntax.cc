#include "core/records/sgf_syntax.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/records/sgf_tree.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::sgf {
namespace {

constexpr std::size_t kLookAhead = 96;
constexpr std::size_t kLargestMainLine = 16 << 20;
constexpr int kMostNotedTokens = 2'000'000;

std::string_view after_space(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(kWhitespace), text.size()));
}

bool opens_property(std::string_view text) {
  const std::string_view name =
      text.substr(0, std::ranges::find_if_not(text, is_letter) - text.begin());
  return std::ranges::any_of(name, is_upper) &&
         after_space(text.substr(name.size())).starts_with('[');
}

// Whether a value could end just before `text`.
bool follows_value(std::string_view text) {
  text = after_space(text);
  return text.empty() || contains(";()[", text.substr(0, 1)) || opens_property(text);
}

// A root node cannot stand inside a game, so it shows that the game before it lost its end.
bool opens_root(std::string_view text) {
  const bool names_game =
      text.starts_with("(;GM[") && contains(text, "]") && text.find(']') < text.find('\\');
  return names_game || text.starts_with("(;FF[4]") || text.starts_with("(;FF[3]");
}

std::string unescape(std::string_view raw) {
  const std::string text = replace_all(replace_all(raw, "\r\n", "\n"), "\r", "\n");
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool escaped = text[i] == '\\' && i + 1 < text.size();
    i += escaped;
    if (!escaped || text[i] != '\n') plain += text[i];
  }
  return plain;
}

class TreeReader {
 public:
  TreeReader(Input& input, FoundGame& found, WrittenTree* tree)
      : input_(input), found_(found), tree_(tree) {}

  std::vector<Property> read() {
    if (tree_) tree_->open(input_.offset());
    input_.skip(1);
    while (depth_ > 0) {
      input_.skip_space();
      if (input_.peek() == Input::kEnd ||
          (input_.peek() == '(' && opens_root(input_.ahead(kLookAhead)))) {
        found_.reject(reason::kCutShort, "a closing parenthesis is missing");
        break;
      }
      read_token();
      if (tree_ && ++tokens_ > kMostNotedTokens)
        throw InputError("{}: the game has too many nodes and values", found_.place);
    }
    if (tree_) tree_->finish(input_.offset());
    return std::move(properties_);
  }

 private:
  bool on_main_line() const { return !main_line_ended_ && aside_depth_ == 0; }
  bool is_noted() const { return tree_ && aside_depth_ == 0; }

  void read_token() {
    const int next = input_.peek();
    if (is_letter(next)) {
      read_name();
      return;
    }
    input_.skip(1);
    if (next == '[') {
      keep(read_value());
      return;
    }
    name_.clear();
    start_ = input_.offset();
    if (next == ';' && is_noted()) tree_->begin_node(input_.offset() - 1);
    if (next == '(') {
      open();
    } else if (next == ')') {
      close();
    } else if (next != ';' && on_main_line()) {
      found_.reject(reason::kMalformed, fmt::format("stray text at {}", input_.place()));
    }
  }

  void open() {
    if (++depth_ > kDeepestNesting)
      found_.reject(reason::kOverLimit,
                    fmt::format("variations nest more than {} deep", kDeepestNesting));
    // Some publishers put diagrams, which start without a semicolon, in the middle of the game.
    const std::string_view rest = after_space(input_.ahead(kLookAhead));
    const bool variation =
        rest.starts_with(';') || rest.starts_with("B[") || rest.starts_with("W[");
    if (!variation && aside_depth_ == 0) aside_depth_ = depth_;
    if (is_noted()) tree_->open(input_.offset() - 1);
  }

  void close() {
    if (is_noted()) tree_->close(input_.offset() - 1);
    if (aside_depth_ == 0) main_line_ended_ = true;
    if (aside_depth_ == depth_) aside_depth_ = 0;
    --depth_;
  }

  void read_name() {
    name_.clear();
    start_ = input_.offset();
    bool capitals = false;
    while (is_letter(input_.peek())) {
      const auto letter = static_cast<char>(input_.get());
      if (is_upper(letter) && !std::exchange(capitals, true)) name_.clear();
      if ((is_upper(letter) || !capitals) && name_.size() < 16) name_ += to_upper(letter);
    }
  }

  std::string read_value() {
    std::string value;
    int backslashes = 0;
    int open_brackets = 0;
    for (int byte = input_.get(); byte != Input::kEnd; byte = input_.get()) {
      if (byte == ']' && closes(backslashes, open_brackets > 0)) break;
      if (byte == '\n' && opens_root(input_.ahead(kLookAhead))) break;
      open_brackets += (byte == '[') - (byte == ']');
      backslashes = byte == '\\' ? backslashes + 1 : 0;
      if (value.size() <= kLargestField) value += static_cast<char>(byte);
    }
    if (value.size() > kLargestField)
      found_.reject(reason::kOverLimit, "a value is longer than 1 MiB");
    return value;
  }

  // Some servers do not escape the brackets in chat. There, what follows decides.
  bool closes(int backslashes, bool bracket_open) {
    return backslashes % 2 == 0 && (!bracket_open || follows_value(input_.ahead(kLookAhead)));
  }

  void keep(std::string value) {
    if (value.find_first_of("\\\r") != std::string::npos && (tree_ || on_main_line()))
      value = unescape(value);
    if (is_noted())
      tree_->add({name_, value}, {std::exchange(start_, input_.offset()), input_.offset()});
    if (!on_main_line()) return;
    if (name_.empty())
      found_.reject(reason::kMalformed, fmt::format("a value has no name at {}", input_.place()));
    bytes_ += sizeof(Property) + value.size();
    if (bytes_ > kLargestMainLine) {
      found_.reject(reason::kOverLimit, "the main line is longer than 16 MiB");
    } else {
      properties_.push_back({name_, std::move(value)});
    }
  }

  Input& input_;
  FoundGame& found_;
  WrittenTree* tree_;
  std::vector<Property> properties_;
  std::string name_;
  std::size_t bytes_ = 0;
  std::int64_t depth_ = 1;
  std::int64_t aside_depth_ = 0;  // Where the diagram that is being passed over began.
  bool main_line_ended_ = false;
  std::uint64_t start_ = 0;  // Of the name or the value that comes next.
  int tokens_ = 0;
};

}  // namespace

bool opens_game(std::string_view text) {
  if (!text.starts_with('(')) return false;
  text = after_space(text.substr(1));
  if (!text.starts_with(';')) return opens_property(text);
  text = after_space(text.substr(1));
  return text.starts_with(';') || text.starts_with('(') || opens_property(text);
}

bool find_game(Input& input) {
  for (; input.peek() != Input::kEnd; input.skip(1)) {
    if (input.peek() == '(' && opens_game(input.ahead(kLookAhead))) return true;
  }
  return false;
}

std::string_view value_of(Properties properties, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    for (const Property& property : properties) {
      if (property.name == name && !trim(property.value).empty()) return trim(property.value);
    }
  }
  return {};
}

void read_heading(Properties properties, Record& record) {
  const auto read_player = [&](std::string_view name, std::string_view rank,
                               std::string_view rating, v1::Participant& player) {
    player.set_name(std::string(value_of(properties, {name})));
    player.set_rank(std::string(value_of(properties, {rank})));
    const double number =
        parse_number<double>(narrowed(value_of(properties, {rating, rank}))).value_or(0);
    if (number >= 100 && number < 10'000) player.set_rating(static_cast<int>(number));
  };
  read_player("PB", "BR", "RB", *record.mutable_first());
  read_player("PW", "WR", "RW", *record.mutable_second());
  // TE marks a good move with 1 or 2, but some servers put the title there.
  const std::string_view title = value_of(properties, {"TE"});
  record.set_event(std::string(value_of(properties, {"EV"})));
  if (record.event().empty() && title.size() > 1) record.set_event(std::string(title));
  record.set_site(std::string(value_of(properties, {"PC"})));
  record.set_date(std::string(value_of(properties, {"DT", "RD"})));
}

void add_comment(const Property& property, Record& record) {
  if (property.name != "C" || property.value.empty()) return;
  v1::Comment& comment = *record.add_comments();
  comment.set_ply(record.moves_size());
  comment.set_text(property.value);
}

std::vector<Property> read_main_line(Input& input, FoundGame& found, WrittenTree* tree) {
  return TreeReader(input, found, tree).read();
}

std::string escape(std::string_view text) {
  return replace_all(replace_all(text, "\\", "\\\\"), "]", "\\]");
}

}  // namespace ludus::sgf
