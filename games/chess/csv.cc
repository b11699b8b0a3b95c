#include "games/chess/csv.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/records/table.h"
#include "core/records/transcript.h"
#include "core/util/text.h"
#include "games/chess/pgn_game.h"

namespace ludus::chess {
namespace {

using Names = std::initializer_list<std::string_view>;

// Rows of titles and notes may come before the heading.
constexpr int kLatestHeading = 10;

class Heading {
 public:
  // Takes the lines up to and including the heading.
  static std::optional<Heading> find(Input& input) {
    for (int i = 0; i < kLatestHeading; ++i) {
      const std::string line = input.read_line();
      for (const char separator : {',', ';', '\t', '|'}) {
        Heading heading(split_row(line, separator).value_or(Row()), separator);
        if (heading.moves_column() && (heading.width() > 1 || i == 0)) return heading;
      }
    }
    return std::nullopt;
  }

  char separator() const { return separator_; }
  std::size_t width() const { return names_.size(); }
  std::optional<std::size_t> moves_column() const {
    const auto found = column({"pgn", "moves", "movetext", "gamemoves", "transcript", "movelist"});
    // "AN", for algebraic notation, is too common a word to mark a table alone.
    return found || !column({"white", "result", "winner"}) ? found : column({"an"});
  }

  // The first of these columns that the table has.
  std::string value(const Row& row, Names names) const {
    const std::optional<std::size_t> found = column(names);
    return pgn::as_utf8(found ? trim(row[*found]) : "");
  }

 private:
  Heading(const Row& row, char separator) : separator_(separator) {
    for (const std::string& name : row) names_.push_back(squeezed(name));
  }

  std::optional<std::size_t> column(Names names) const {
    for (const std::string_view name : names) {
      if (const auto found = std::ranges::find(names_, name); found != names_.end())
        return found - names_.begin();
    }
    return std::nullopt;
  }

  std::vector<std::string> names_;
  char separator_;
};

v1::Result stated_result(const Heading& heading, const Row& row) {
  const std::string result = heading.value(row, {"result"});
  if (const std::optional<v1::Result> score = pgn::parse_result(result)) return *score;
  const std::string winner = lower(heading.value(row, {"winner", "result"}));
  // These two columns are chess.com's.
  const std::string white = lower(heading.value(row, {"whiteresult"}));
  const std::string black = lower(heading.value(row, {"blackresult"}));
  if (winner == "white" || (white == "win" && black != "win")) return v1::RESULT_FIRST_WINS;
  if (winner == "black" || (black == "win" && white != "win")) return v1::RESULT_SECOND_WINS;
  const Names draws = {"draw",         "agreed", "repetition",        "stalemate",
                       "insufficient", "50move", "timevsinsufficient"};
  return winner == "draw" || std::ranges::count(draws, white) > 0 ? v1::RESULT_DRAW
                                                                  : v1::RESULT_UNSPECIFIED;
}

// Columns stand in for the tags that the game itself lacks.
void add_tags(const Heading& heading, const Row& row, pgn::WrittenGame& game) {
  const auto add = [&](const char* tag, Names names) {
    game.tags.emplace_back(tag, heading.value(row, names));
  };
  add("white", {"white", "whiteusername", "whitename", "whiteplayer", "whiteid"});
  add("black", {"black", "blackusername", "blackname", "blackplayer", "blackid"});
  add("whiteelo", {"whiteelo", "whiterating"});
  add("blackelo", {"blackelo", "blackrating"});
  add("variant", {"variant", "rules"});
  add("fen", {"startfen", "initialfen", "initialsetup"});
  add("event", {"event"});
  add("site", {"site", "gameurl", "url"});
  add("date", {"date", "utcdate"});
  add("winner", {"winner"});
  if (const v1::Result result = stated_result(heading, row); result != v1::RESULT_UNSPECIFIED)
    game.tags.emplace_back("result", result_token(result));
  add("result", {"result", "score"});
  // A column that is only called FEN is the start of a puzzle, but the end of a chess.com game.
  const std::string fen = heading.value(row, {"fen"});
  if (game.tag("fen").empty() && fen.size() > 1 && !pgn::passes_through(game, fen))
    add("fen", {"fen"});
}

class Csv final : public RecordFormat {
 public:
  std::string_view extension() const override { return ".csv"; }

  bool recognises(std::string_view head, const Catalog& /*catalog*/) const override {
    Input input = Input::of_text("", head);
    return !trim(head).starts_with('[') && !trim(head).starts_with('(') && Heading::find(input);
  }

  void read(Input& input, const Catalog& catalog, const GameSink& sink) const override {
    const std::optional<Heading> heading = Heading::find(input);
    if (!heading) return;
    TableReader table(input, heading->separator(), heading->width());
    pgn::WrittenGame game;
    while (const std::optional<TableReader::Entry> entry = table.next()) {
      FoundGame found{entry->place};
      found.record.set_game("chess");
      if (entry->row) {
        const std::string& movetext = (*entry->row)[*heading->moves_column()];
        Input field = Input::of_text("its moves", movetext);
        pgn::read_game(field, game, found);
        add_tags(*heading, *entry->row, game);
        pgn::interpret(game, catalog, found, movetext);
      } else {
        found.reject(reason::kMalformed,
                     fmt::format("the row is not {} fields in under 1 MiB", heading->width()));
      }
      sink(found);
    }
  }
};

}  // namespace

std::shared_ptr<const RecordFormat> make_csv_format() { return std::make_shared<Csv>(); }

}  // namespace ludus::chess
