// Twelve lines of heading, each known by its place, then a line "PM…" for each move.
#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "core/util/text.h"
#include "games/go/server_formats.h"

namespace ludus::go {
namespace {

// The lines that follow the title.
enum Field : std::size_t {
  kSize,
  kWhite,
  kBlack,
  kSite,
  kHandicap,
  kKomi = 6,
  kDate,
  kResult = 9,
  kMoves,
  kFields
};

// "PM", two letters that count, the colour, and the column and row as letters from B.
bool is_move(std::string_view line) {
  return line.size() >= 7 && line.size() <= 9 && line.starts_with("PM") &&
         (line[4] == 'B' || line[4] == 'W');
}

// "Name 3D*", where "DP" marks a professional.
void read_player(std::string_view text, const std::string& colour, SgfConversion& game) {
  const std::size_t space = text.find_last_of(" \t");
  const bool ranked = space != std::string_view::npos && is_digit(text[space + 1]);
  game.add("P" + colour, ranked ? text.substr(0, space) : text);
  if (ranked)
    game.add(colour + "R", replace_all(replace_all(text.substr(space + 1), "*", ""), "DP", "p"));
}

// The lines before a game's first move, which are counted back from there.
class Heading {
 public:
  void add(std::string_view line) {
    lines_.emplace_back(line);
    if (lines_.size() > 4 * kFields) lines_.pop_front();
  }

  // Blank lines are either fields that are empty, or stand between all lines.
  bool settle() {
    while (!lines_.empty() && lines_.back().empty()) lines_.pop_back();
    if (!is_sound()) std::erase(lines_, "");
    return is_sound();
  }

  int size() const { return number(kSize); }
  int moves() const { return number(kMoves); }

  void describe(SgfConversion& game) const {
    if (lines_.size() > kFields) game.add("EV", lines_[lines_.size() - kFields - 1]);
    game.add("SZ", field(kSize));
    read_player(field(kWhite), "W", game);
    read_player(field(kBlack), "B", game);
    game.add("PC", field(kSite));
    game.add("HA", field(kHandicap));
    game.add("DT", field(kDate).substr(0, field(kDate).find(' ')));
    game.add("RE", field(kResult));
    // An even game's komi is written without its half point.
    if (const auto komi = parse_number<double>(field(kKomi))) {
      game.add("KM",
               fmt::format("{}", number(kHandicap) == 0 && *komi == std::floor(*komi) ? *komi + 0.5
                                                                                      : *komi));
    }
  }

 private:
  const std::string& field(Field which) const { return lines_[lines_.size() - kFields + which]; }
  int number(Field which) const { return parse_number<int>(field(which)).value_or(-1); }
  bool is_sound() const {
    return lines_.size() >= kFields && size() > 0 && size() < 100 && number(kHandicap) >= 0 &&
           moves() >= 0;
  }

  std::deque<std::string> lines_;
};

bool at_move(Input& input) {
  const std::string_view ahead = input.ahead(64);
  return is_move(trim(ahead.substr(0, ahead.find_first_of("\r\n"))));
}

Heading read_heading(Input& input) {
  Heading heading;
  while (input.peek() != Input::kEnd && !at_move(input)) heading.add(trim(input.read_line()));
  return heading;
}

void read_moves(Input& input, int size, SgfConversion& game) {
  for (; at_move(input); input.skip_space()) {
    const std::string line(trim(input.read_line()));
    const int column = line[5] - 'B';
    const int row = line[6] - 'B';
    if (Grid{size, size}.contains(row, column)) {
      game.add_stone({line[4]}, column, row);
    } else {
      game.add({line[4]}, "");
    }
  }
}

class Ngf final : public RecordFormat {
 public:
  std::string_view extension() const override { return ".ngf"; }

  bool recognises(std::string_view head, const Catalog& /*catalog*/) const override {
    if (!contains(head, "PM")) return false;
    Input input = Input::of_text("", head);
    return read_heading(input).settle() && at_move(input);
  }

  void read(Input& input, const Catalog& /*catalog*/, const GameSink& sink) const override {
    while (input.peek() != Input::kEnd) {
      SgfConversion game(input.place());
      Heading heading = read_heading(input);
      if (!at_move(input)) return;
      const bool sound = heading.settle();
      if (sound) heading.describe(game);
      if (!sound) game.reject(reason::kMalformed, "its moves follow no heading of twelve lines");
      read_moves(input, sound ? heading.size() : 0, game);
      if (sound) game.expect_moves(heading.moves());
      game.finish(sink);
    }
  }
};

}  // namespace

std::shared_ptr<const RecordFormat> make_ngf_format() { return std::make_shared<Ngf>(); }

}  // namespace ludus::go
