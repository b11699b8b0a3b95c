#include "games/go/sgf_game.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/text.h"
#include "games/go/position.h"
#include "games/go/sgf_values.h"

namespace ludus::go {
namespace {

using sgf::is_move;
using sgf::Properties;
using sgf::Property;

bool is_pass(const Property& move) {
  const std::string value = lower(trim(move.value));
  return value.empty() || value == "tt" || value == "pass";
}

std::optional<Side> stated_turn(const Property& property) {
  const std::string value = property.name == "PL" ? lower(trim(narrowed(property.value))) : "";
  if (value.starts_with('b') || value == "1") return Side::kFirst;
  if (value.starts_with('w') || value == "2") return Side::kSecond;
  return std::nullopt;
}

Point read_point(std::string_view written, int size) {
  const std::string text = narrowed(trim(written));
  const auto on_board = [&](char letter) { return letter >= 'a' && letter < 'a' + size; };
  if (text.size() != 2 || !on_board(text[0]) || !on_board(text[1]))
    throw InputError("{} is no point of the board", quote(text));
  return point_at(text[1] - 'a', text[0] - 'a');
}

// The value is a point, or two corners of a rectangle.
void apply_setup(const Property& property, Board& board) {
  if (is_pass(property)) return;
  const std::string_view value = property.value;
  const Point first = read_point(value.substr(0, value.find(':')), board.size());
  const Point last = read_point(value.substr(value.find(':') + 1), board.size());
  const Stone colour = property.name == "AB" ? Stone::kBlack : Stone::kWhite;
  for (int row = std::min(first, last) / kStride; row <= std::max(first, last) / kStride; ++row) {
    for (int column = std::min(first % kStride, last % kStride);
         column <= std::max(first % kStride, last % kStride); ++column) {
      board.set(row * kStride + column, property.name == "AE" ? Stone::kEmpty : colour);
    }
  }
}

void read_details(Properties properties, FoundGame& found) {
  Record& record = found.record;
  read_heading(properties, record);
  for (v1::Participant* player : {record.mutable_first(), record.mutable_second()})
    player->set_level(parse_level(player->rank()));
  record.set_result(parse_result(value_of(properties, {"RE"})));
  record.set_handicap(std::clamp(
      parse_number<int>(narrowed(value_of(properties, {"HA", "HD"}))).value_or(0), 0, kPoints));
  const bool from_fox = std::ranges::any_of(properties, [](const Property& property) {
    return property.name == "AP" && contains(lower(property.value), "foxwq");
  });
  found.komi = parse_komi(value_of(properties, {"KM", "KO"}), from_fox);
  found.written_moves = static_cast<int>(std::ranges::count_if(properties, is_move));
}

std::optional<int> board_size(Properties properties) {
  const std::string text = narrowed(value_of(properties, {"SZ"}));
  const std::vector<std::string_view> sides = split(text, ":x ");
  if (sides.empty()) return kLargestSize;
  const int size = parse_number<int>(sides[0]).value_or(0);
  if (sides.front() != sides.back() || size < kSmallestSize || size > kLargestSize)
    return std::nullopt;
  return size;
}

// Where play begins. Moves of one colour in a row at the start are handicap stones: Black's all,
// and White's but for the last.
Properties::iterator first_real_move(Properties properties) {
  const auto next_move = [&](auto from) { return std::find_if(from, properties.end(), is_move); };
  const auto first = next_move(properties.begin());
  auto last = first;
  while (last != properties.end()) {
    const auto next = next_move(last + 1);
    if (next == properties.end() || mover(*next) != mover(*first))
      return last != first && mover(*first) == Side::kFirst ? next : last;
    last = next;
  }
  return last;
}

std::string_view written_rules(Properties properties) {
  const std::string_view text = value_of(properties, {"XRU", "RU"});
  return text == "?" || lower(text) == "unknown" ? "" : text;
}

// Nothing for rules that are not known.
std::optional<Rules> read_rules(Properties properties) {
  try {
    return Rules::parse_loosely(written_rules(properties));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

// A name that is garbled does no harm, but a result or a komi that is lost does.
void check_legible(Properties properties, FoundGame& found) {
  const std::string_view result = value_of(properties, {"RE"});
  const bool has_result = found.record.result() != v1::RESULT_UNSPECIFIED;
  if (found.guessed_charset.empty() || ((has_result || std::ranges::none_of(result, is_high)) &&
                                        is_legible_komi(value_of(properties, {"KM"}))))
    return;
  found.reject(
      "unknown charset",
      fmt::format(
          "its result or komi cannot be read as {}; name its charset in CA, or convert it to UTF-8",
          found.guessed_charset));
}

// The side of the first move is to play. A problem has no moves, and may name that side with PL.
Side first_turn(Properties before_play, Properties play, const Record& record) {
  if (!play.empty()) return mover(play.front());
  const bool has_handicap = record.handicap() >= 2 || std::ranges::any_of(before_play, is_move);
  Side turn = has_handicap ? Side::kSecond : Side::kFirst;
  for (const Property& property : before_play) turn = stated_turn(property).value_or(turn);
  return turn;
}

Setup read_setup(Properties before_play, Properties play, int size, FoundGame& found) {
  const Side turn = first_turn(before_play, play, found.record);
  Setup setup{.board = Board(size), .rules = read_rules(before_play).value_or(Rules())};
  for (const Property& property : before_play) {
    if (is_setup(property)) apply_setup(property, setup.board);
    if (is_move(property) && !is_pass(property))
      setup.board.set(read_point(property.value, size), stone_of(mover(property)));
  }
  const int stated = static_cast<int>(found.record.handicap());
  if (stated >= 2 && setup.board.hash() == 0 && turn == Side::kSecond) setup.add_handicap(stated);
  if (stated == 0 && turn == Side::kSecond && setup.board.count(Stone::kWhite) == 0) {
    found.record.set_handicap(setup.board.count(Stone::kBlack));
  }
  setup.turn = turn;
  setup.komi = static_cast<float>(found.komi.value_or(
      found.record.handicap() > 0 ? Setup::kHandicapKomi : setup.rules.usual_komi()));
  setup.check();
  return setup;
}

void play_moves(Properties play, Position& position, FoundGame& found) {
  int number = found.written_moves - static_cast<int>(std::ranges::count_if(play, is_move));
  for (const Property& property : play) {
    add_comment(property, found.record);
    if (is_setup(property) && number < found.written_moves) {
      found.reject("stones set up in mid-game",
                   fmt::format("{} after move {}", property.name, number));
      return;
    }
    if (!is_move(property)) continue;
    ++number;
    const Move move =
        at_place(fmt::format("move {}", number), [&] { return read_move(property, position); });
    position.play(move);
    found.record.add_moves(number_of(move));
  }
}

}  // namespace

Setup read_start(Properties properties, std::size_t before_play) {
  FoundGame found;
  read_details(properties, found);
  const std::optional<int> size = board_size(properties);
  if (!size) throw InputError("the board's size is {}", quote(value_of(properties, {"SZ"})));
  const Properties rest = properties.subspan(before_play);
  const Properties play(std::ranges::find_if(rest, is_move), rest.end());
  return read_setup(properties.first(before_play), play, *size, found);
}

Setup set_up(const Position& position, Properties properties) {
  Setup setup = Setup::parse(position.notation(), position.board().size());
  for (const Property& property : properties) {
    if (is_setup(property)) apply_setup(property, setup.board);
    setup.turn = stated_turn(property).value_or(setup.turn);
  }
  return setup;
}

Move read_move(const Property& property, const Position& position) {
  if (mover(property) != position.to_move()) throw InputError("it is out of turn");
  if (is_pass(property)) return position.pass();
  const Point p = read_point(property.value, position.board().size());
  if (const std::string_view why = position.objection(p); !why.empty()) throw InputError("{}", why);
  return static_cast<Move>(position.board().cell_of(p));
}

bool is_go(Properties properties) {
  const std::string name = lower(narrowed(value_of(properties, {"GM"})));
  static constexpr std::array kNames = {"",     "go",   "weiqi", "baduk", "igo",
                                        "围棋", "圍棋", "囲碁",  "바둑"};
  return parse_number<int>(name) == 1 || std::ranges::count(kNames, name) > 0;
}

GameHistory follow(Properties properties, int moves) {
  FoundGame found;
  read_details(properties, found);
  const std::optional<int> size = board_size(properties);
  if (!is_go(properties) || !size || found.written_moves > kLongestGame)
    throw InputError("it is no game of Go that can be played");
  GameHistory history{fmt::format("go{}", *size), found.komi};
  if (found.komi) found.komi = playable_komi(*found.komi, *size);
  Properties play(first_real_move(properties), properties.end());
  const Setup setup =
      read_setup(properties.first(properties.size() - play.size()), play, *size, found);
  history.lines = {{setup.notation()}};
  if (!read_rules(properties)) history.unknown_rules = written_rules(properties);
  Position position(setup);
  while (!play.empty()) {
    Line line = history.lines.back();
    const auto take_turn = [&](Side side) {
      if (position.to_move() == side) return;
      position.play(line.moves.emplace_back(position.pass()));
    };
    take_turn(mover(play.front()));
    if (std::ssize(history.lines) > moves) {
      history.lines.back() = line;
      break;
    }
    const std::string name =
        is_pass(play.front()) ? "pass" : name_of(read_point(play.front().value, *size), *size);
    position.play(line.moves.emplace_back(position.parse_any_move(name)));
    const Properties between(play.begin() + 1, std::find_if(play.begin() + 1, play.end(), is_move));
    if (std::ranges::any_of(between, sgf::is_setup)) {
      line = {set_up(position, between).notation()};
      position = Position(Setup::parse(line.start, *size));
    }
    for (const Property& property : between)
      take_turn(stated_turn(property).value_or(position.to_move()));
    history.lines.push_back(std::move(line));
    play = play.subspan(1 + between.size());
  }
  return history;
}

void interpret(Properties properties, FoundGame& found) {
  read_details(properties, found);
  const std::optional<int> size = board_size(properties);
  if (!size)
    found.reject(reason::kOtherVariant,
                 fmt::format("the board's size is {}", quote(value_of(properties, {"SZ"}))));
  if (size) found.record.set_game(fmt::format("go{}", *size));
  if (found.written_moves > kLongestGame)
    found.reject(reason::kOverLimit, fmt::format("it has more than {} moves", kLongestGame));
  if (found.skip) return;

  const Properties play(first_real_move(properties), properties.end());
  const Properties before_play = properties.first(properties.size() - play.size());
  for (const Property& property : before_play) add_comment(property, found.record);
  std::string_view stage = reason::kBadPosition;
  try {
    const Setup setup = read_setup(before_play, play, *size, found);
    found.record.set_start(setup.notation());
    Position position(setup);
    stage = reason::kIllegalMove;
    play_moves(play, position, found);
  } catch (const InputError& error) {
    found.reject(stage, error.what());
  }
  // These come last, so that a person can still go through the moves.
  check_legible(properties, found);
  if (!read_rules(before_play))
    found.reject("unknown rules", fmt::format("RU is {}", quote(written_rules(before_play))));
}

}  // namespace ludus::go
