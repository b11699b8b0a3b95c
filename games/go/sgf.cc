#include "games/go/sgf.h"

#include <fmt/core.h>

#include "core/records/sgf_decoder.h"
#include "core/records/sgf_placements.h"
#include "core/util/text.h"
#include "games/go/position.h"
#include "games/go/sgf_game.h"
#include "games/go/sgf_notes.h"
#include "games/go/sgf_record.h"

namespace ludus::go {
namespace {

std::string property(std::string_view name, std::string_view value) {
  return value.empty() ? "" : fmt::format("{}[{}]", name, sgf::escape(value));
}

std::string bracketed(Point p) {
  return {'[', static_cast<char>('a' + p % kStride - 1), static_cast<char>('a' + p / kStride - 1),
          ']'};
}

std::string stones(const Board& board, std::string_view name, Stone stone) {
  std::string values;
  for (const Point p : board.points()) {
    if (board.at(p) == stone) values += bracketed(p);
  }
  return values.empty() ? "" : std::string(name) + values;
}

std::string result_text(const Record& record, const Game& game) {
  if (record.result() == v1::RESULT_UNSPECIFIED) return "?";
  if (record.result() == v1::RESULT_DRAW) return "0";
  std::string winner = record.result() == v1::RESULT_FIRST_WINS ? "B+" : "W+";
  if (record.ending() == v1::ENDING_RESIGNATION) return winner + 'R';
  if (record.ending() == v1::ENDING_TIME) return winner + 'T';
  if (record.ending() == v1::ENDING_FORFEIT) return winner + 'F';
  if (record.has_margin()) return fmt::format("{}{}", winner, std::abs(record.margin()));
  if (!record.played_out()) return winner;
  return fmt::format("{}{}", winner,
                     std::abs(*replay(game, record, record.moves_size())->outcome()->margin));
}

// RU cannot name every mix of rules, so the exact ones follow in a property of Ludus's own.
std::string rules_properties(const Rules& rules) {
  const bool is_exact = Rules::parse(rules.sgf_name()) == rules;
  return property("RU", rules.sgf_name()) + property("XRU", is_exact ? "" : rules.notation());
}

std::string time_properties(const Record& record) {
  if (!record.has_time_control()) return "";
  const v1::TimeControl& control = record.time_control();
  std::vector<std::string> overtime;
  if (control.periods() > 0)
    overtime.push_back(fmt::format("{}x{} byo-yomi", control.periods(), control.period_seconds()));
  if (control.increment_seconds() > 0)
    overtime.push_back(fmt::format("{} fischer", control.increment_seconds()));
  return fmt::format("TM[{}]", control.main_seconds()) + property("OT", join(overtime, ", "));
}

std::string root_node(const Record& record, const Game& game, const Setup& setup) {
  // SGF has no place for the prisoners of a start position, so they go into the komi.
  const float prisoners = setup.bonus.value_or(setup.compensation()) - setup.compensation();
  // After a handicap, readers expect White to move.
  const char* black_if_unusual = record.handicap() > 1 ? "B" : "";
  return fmt::format("(;GM[1]FF[4]CA[UTF-8]AP[Ludus]{}SZ[{}]KM[{}]RE[{}]",
                     rules_properties(setup.rules), setup.board.size(), setup.komi + prisoners,
                     result_text(record, game)) +
         property("PB", record.first().name()) + property("BR", record.first().rank()) +
         property("PW", record.second().name()) + property("WR", record.second().rank()) +
         property("EV", record.event()) + property("PC", record.site()) +
         property("DT", record.date()) + time_properties(record) +
         property("HA", record.handicap() > 0 ? std::to_string(record.handicap()) : "") +
         stones(setup.board, "AB", Stone::kBlack) + stones(setup.board, "AW", Stone::kWhite) +
         property("PL", setup.turn == Side::kSecond ? "W" : black_if_unusual);
}

// A node may have one comment, so a second one gets a node of its own.
std::string comments_at(const Record& record, int ply) {
  std::string text;
  for (const v1::Comment& comment : record.comments()) {
    if (std::cmp_equal(comment.ply(), ply))
      text += (text.empty() ? "" : ";") + property("C", comment.text());
  }
  return text;
}

class Sgf final : public RecordFormat, public CanAnnotate, public HasVariations {
 public:
  std::string_view extension() const override { return ".sgf"; }

  bool recognises(std::string_view head, const Catalog& /*catalog*/) const override {
    // Text may come first. A tree that starts in mid-line must show its root, or it may be prose.
    for (std::size_t at = head.find('('); at != std::string_view::npos;
         at = head.find('(', at + 1)) {
      const std::string_view before = head.substr(0, at);
      const bool starts_line = trim(before.substr(before.find_last_of("\r\n") + 1)).empty();
      const std::string_view start = head.substr(at, 200);
      if (sgf::opens_game(start) &&
          (starts_line || contains(start, "GM[") || contains(start, "SZ[")))
        return true;
    }
    return false;
  }

  void read(Input& raw, const Catalog& catalog, const GameSink& sink) const override {
    sgf::Decoder decoder(raw);
    for (Input& input = decoder.text(); sgf::find_game(input);) {
      FoundGame found{input.place()};
      const std::vector<sgf::Property> properties = sgf::read_main_line(input, found);
      found.guessed_charset = decoder.take_guess();
      found.end = input.offset();
      is_go(properties) ? interpret(properties, found)
                        : interpret_placements(properties, catalog, found);
      sink(found);
    }
  }

  std::string annotate(const std::string& name, std::string_view raw, const Catalog& catalog,
                       const Annotator& annotator) const override {
    const std::string text = sgf::decoded(raw);
    TextEdits edits(text);
    for (Input input = Input::of_text(name, text); sgf::find_game(input);) {
      FoundGame found{input.place()};
      sgf::WrittenTree written;
      const std::vector<sgf::Property> properties = sgf::read_main_line(input, found, &written);
      written.declare_utf8(edits);
      is_go(properties) ? interpret(properties, found)
                        : found.reject(reason::kOtherVariant, "it is not Go");
      if (const std::vector<MoveNote> notes = annotator(found); !notes.empty())
        insert_notes(written, catalog.game(found.record.game()), notes, edits);
    }
    return edits.applied();
  }

  std::string decoded(std::string_view file) const override { return sgf::decoded(file); }
  std::unique_ptr<WrittenRecord> open(std::string_view text,
                                      const Catalog& catalog) const override {
    return open_sgf(text, catalog);
  }

  bool can_write(const Game& game) const override {
    return dynamic_cast<const Position*>(game.start("").get()) != nullptr;
  }

  std::string write(const Record& record, const Game& game) const override {
    const Setup setup = Setup::parse(record.start(), game.traits().grid.rows);
    std::string text = root_node(record, game, setup) + comments_at(record, 0);
    for (int ply = 0; ply < record.moves_size(); ++ply) {
      const Side side = ply % 2 == 0 ? setup.turn : other(setup.turn);
      text += ply % 12 == 0 ? "\n" : "";
      text += sgf_node(side, move_at(record, ply), game.traits().grid);
      text += comments_at(record, ply + 1);
    }
    return text + ")\n";
  }
};

}  // namespace

std::shared_ptr<const RecordFormat> make_sgf_format() { return std::make_shared<Sgf>(); }

}  // namespace ludus::go
