// A heading of lines "\[KEY=VALUE\]" between \HS and \HE, then a line for each move up to \GE.
#include <fmt/core.h>

#include <map>

#include "core/util/text.h"
#include "games/go/server_formats.h"

namespace ludus::go {
namespace {

int number_in(std::string_view text) { return parse_number<int>(trim(text)).value_or(-1); }

// "Name (rank)"
void read_player(std::string_view text, const std::string& colour, SgfConversion& game) {
  const std::size_t open = text.ends_with(')') ? text.rfind('(') : std::string_view::npos;
  game.add("P" + colour, text.substr(0, open));
  if (open != std::string_view::npos)
    game.add(colour + "R", text.substr(open + 1, text.size() - open - 2));
}

// Lists such as "GRLT:4,GONGJE:65", or "W4,G65" in older files.
void read_settings(std::string_view list, std::string_view result_key, std::string_view komi_key,
                   SgfConversion& game) {
  for (const std::string_view item : split(list, ",")) {
    const auto value = [&](std::string_view key) {
      return trim(item).starts_with(key) ? parse_number<int>(trim(item).substr(key.size()))
                                         : std::nullopt;
    };
    // On points, by resignation and on time.
    const int code = value(result_key).value_or(-1);
    if (code == 0 || code == 3 || code == 7) game.add("RE", "B+");
    if (code == 1 || code == 4 || code == 8) game.add("RE", "W+");
    if (const auto tenths = value(komi_key)) game.add("KM", fmt::format("{}", *tenths / 10.0));
    if (const auto size = value("LINE:")) game.add("SZ", std::to_string(*size));
  }
}

void read_heading(std::string_view line, SgfConversion& game) {
  static const std::map<std::string_view, std::string> text_properties = {
      {"GAMENAME", "EV"}, {"GAMEPLACE", "PC"}, {"GAMEDATE", "DT"}};
  line.remove_prefix(2);
  if (line.ends_with("\\]")) line.remove_suffix(2);
  const std::string_view key = line.substr(0, line.find('='));
  const std::string_view value = trim(line.substr(std::min(key.size() + 1, line.size())));
  if (text_properties.contains(key)) game.add(text_properties.at(key), value);
  if (key == "GAMEBLACKNAME") read_player(value, "B", game);
  if (key == "GAMEWHITENAME") read_player(value, "W", game);
  if (key == "GAMEINFOMAIN") read_settings(value, "GRLT:", "GONGJE:", game);
  if (key == "GAMETAG") read_settings(value, "W", "G", game);
}

void read_game(Input& input, SgfConversion& game) {
  bool black_is_next = true;
  for (input.skip_space(); input.peek() != Input::kEnd && input.ahead(3) != "\\HS";
       input.skip_space()) {
    const std::string line = input.read_line();
    const std::vector<std::string_view> words = split(line);
    if (words[0] == "\\GE") return;
    if (line.starts_with("\\[")) read_heading(trim(line), game);
    if (words[0] == "INI" && words.size() > 3 && number_in(words[3]) > 1) {
      game.add("HA", words[3]);
      black_is_next = false;
    }
    if (words[0] == "SKI") game.add(std::exchange(black_is_next, !black_is_next) ? "B" : "W", "");
    if (words[0] != "STO") continue;
    if (words.size() < 6 || (words[3] != "1" && words[3] != "2")) {
      game.reject(reason::kMalformed, quote(line) + " is no move");
      continue;
    }
    black_is_next = words[3] == "2";
    game.add_stone(black_is_next ? "W" : "B", number_in(words[4]), number_in(words[5]));
  }
  game.reject(reason::kCutShort, "its end, \\GE, is missing");
}

class Gib final : public RecordFormat {
 public:
  std::string_view extension() const override { return ".gib"; }

  bool recognises(std::string_view head, const Catalog& /*catalog*/) const override {
    return trim(head).starts_with("\\HS") ||
           (contains(head, "\n\\HS") && contains(head, "\\[GAME"));
  }

  void read(Input& input, const Catalog& /*catalog*/, const GameSink& sink) const override {
    for (input.skip_space(); input.peek() != Input::kEnd; input.skip_space()) {
      SgfConversion game(input.place());
      if (!input.read_line().starts_with("\\HS")) continue;
      read_game(input, game);
      game.finish(sink);
    }
  }
};

}  // namespace

std::shared_ptr<const RecordFormat> make_gib_format() { return std::make_shared<Gib>(); }

}  // namespace ludus::go
