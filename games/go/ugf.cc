// Sections in brackets: [Header] has lines "Key=Value", and [Data] a line for each stone.
#include <algorithm>

#include "core/util/text.h"
#include "games/go/server_formats.h"

namespace ludus::go {
namespace {

bool at_header(Input& input) { return lower(input.ahead(8)) == "[header]"; }

// Empty where there are too few.
std::string_view field(std::string_view list, int index) {
  for (; index > 0; --index)
    list.remove_prefix(contains(list, ",") ? list.find(',') + 1 : list.size());
  return trim(list.substr(0, list.find(',')));
}

class GameReader {
 public:
  explicit GameReader(SgfConversion& game) : game_(game) {}

  void read(Input& input) {
    std::string section = "[header]";
    for (input.skip_space(); input.peek() != Input::kEnd && !at_header(input); input.skip_space()) {
      const std::string line = input.read_line();
      if (line.starts_with('[')) {
        section = lower(trim(line));
      } else if (section == "[header]") {
        read_setting(line);
      } else if (section == "[data]" && !line.starts_with('#')) {
        read_stone(line);
      }
    }
    game_.expect_moves(moves_);
  }

 private:
  void read_setting(std::string_view line) {
    const std::string key = lower(trim(line.substr(0, line.find('='))));
    const std::string_view value = line.substr(line.find('=') + 1);
    const std::string_view first = field(value, 0);
    if (key == "title") game_.add("EV", value);
    if (key == "place") game_.add("PC", value);
    if (key == "date") game_.add("DT", first);
    if (key == "winner") game_.add("RE", first == "D" ? "draw" : first);
    if (key == "moves") moves_ = parse_number<int>(first).value_or(0);
    if (key == "coordinatetype") rows_from_top_ = first == "JPN";
    if (key == "size") {
      game_.add("SZ", first);
      size_ = std::clamp(parse_number<int>(first).value_or(size_), 0, 26);
    }
    if (key == "hdcp") {
      game_.add("HA", first);
      game_.add("KM", field(value, 1));
    }
    if (key == "playerb" || key == "playerw") {
      const std::string colour(1, to_upper(key.back()));
      game_.add("P" + colour, first);
      game_.add(colour + "R", field(value, 1));
    }
  }

  // The point, the colour, and the move's number, which is 0 for a handicap stone.
  void read_stone(std::string_view line) {
    const std::string point = lower(field(line, 0));
    const std::string colour(field(line, 1).substr(0, 1));
    if (point.size() != 2 || (colour != "B" && colour != "W")) {
      game_.reject(reason::kMalformed, quote(line) + " is no move");
    } else if (point[0] == 'y') {
      game_.add(colour, "");
    } else {
      const int row = point[1] - 'a';
      game_.add_stone(field(line, 2) == "0" ? "A" + colour : colour, point[0] - 'a',
                      rows_from_top_ ? row : size_ - 1 - row);
    }
  }

  SgfConversion& game_;
  int size_ = 19;
  int moves_ = 0;
  bool rows_from_top_ = false;
};

class Ugf final : public RecordFormat {
 public:
  std::string_view extension() const override { return ".ugf"; }

  bool recognises(std::string_view head, const Catalog& /*catalog*/) const override {
    for (const std::string_view line : split(head, "\r\n")) {
      if (!trim(line).empty() && !trim(line).starts_with('#'))
        return lower(trim(line)) == "[header]";
    }
    return false;
  }

  void read(Input& input, const Catalog& /*catalog*/, const GameSink& sink) const override {
    for (input.skip_space(); input.peek() != Input::kEnd; input.skip_space()) {
      SgfConversion game(input.place());
      const bool starts = at_header(input);
      input.read_line();
      if (!starts) continue;
      GameReader(game).read(input);
      game.finish(sink);
    }
  }
};

}  // namespace

std::shared_ptr<const RecordFormat> make_ugf_format() { return std::make_shared<Ugf>(); }

}  // namespace ludus::go
