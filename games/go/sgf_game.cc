#include "games/go/sgf_game.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/text.h"
#include "games/go/position.h"
#include "games/go/sgf_values.h"

namespace ludus::go::sgf {
namespace {

using Properties = std::span<const Property>;

bool is_move(const Property& property) { return property.name == "B" || property.name == "W"; }
bool is_setup(const Property& property) {
  return property.name == "AB" || property.name == "AW" || property.name == "AE";
}
Side mover(const Property& move) { return move.name == "B" ? Side::kFirst : Side::kSecond; }

bool is_pass(const Property& move) {
  const std::string value = lower(trim(move.value));
  return value.empty() || value == "tt" || value == "pass";
}

// The first value under any of these names that is not blank.
std::string_view value_of(Properties properties, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    for (const Property& property : properties) {
      if (property.name == name && !trim(property.value).empty()) return trim(property.value);
    }
  }
  return {};
}

Point read_point(std::string_view text, int size) {
  text = trim(text);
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

void read_participant(Properties properties, std::string_view name, std::string_view rank,
                      v1::Participant& participant) {
  participant.set_name(std::string(value_of(properties, {name})));
  participant.set_rank(std::string(value_of(properties, {rank})));
  participant.set_level(parse_level(participant.rank()));
  const int rating = parse_number<int>(participant.rank()).value_or(0);
  if (rating >= 100) participant.set_rating(rating);
}

void read_details(Properties properties, FoundGame& found) {
  Record& record = found.record;
  read_participant(properties, "PB", "BR", *record.mutable_first());
  read_participant(properties, "PW", "WR", *record.mutable_second());
  record.set_event(std::string(value_of(properties, {"EV", "TE"})));
  record.set_site(std::string(value_of(properties, {"PC"})));
  record.set_date(std::string(value_of(properties, {"DT", "RD"})));
  record.set_result(parse_result(value_of(properties, {"RE"})));
  record.set_handicap(
      std::clamp(parse_number<int>(value_of(properties, {"HA", "HD"})).value_or(0), 0, kPoints));
  found.komi = parse_komi(value_of(properties, {"KM", "KO"}));
  found.written_moves = static_cast<int>(std::ranges::count_if(properties, is_move));
}

std::optional<int> board_size(Properties properties) {
  const std::vector<std::string_view> sides = split(value_of(properties, {"SZ"}), ":x ");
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

int count_stones(const Board& board, Stone stone) {
  return static_cast<int>(
      std::ranges::count_if(board.points(), [&](Point p) { return board.at(p) == stone; }));
}

Setup read_setup(Properties before_play, Side turn, int size, FoundGame& found) {
  Setup setup{Board(size)};
  for (const Property& property : before_play) {
    if (is_setup(property)) apply_setup(property, setup.board);
    if (is_move(property) && !is_pass(property))
      setup.board.set(read_point(property.value, size), stone_of(mover(property)));
  }
  const int stated = static_cast<int>(found.record.handicap());
  if (stated >= 2 && setup.board.hash() == 0 && turn == Side::kSecond) setup.add_handicap(stated);
  if (stated == 0 && turn == Side::kSecond && count_stones(setup.board, Stone::kWhite) == 0) {
    found.record.set_handicap(count_stones(setup.board, Stone::kBlack));
  }
  setup.turn = turn;
  setup.komi = static_cast<float>(found.komi.value_or(
      found.record.handicap() > 0 ? Setup::kHandicapKomi : Setup::kDefaultKomi));
  setup.check();
  return setup;
}

Move read_move(const Property& property, const Position& position) {
  if (mover(property) != position.to_move()) throw InputError("it is out of turn");
  if (is_pass(property)) return position.pass();
  const Point p = read_point(property.value, position.board().size());
  if (const std::string_view why = position.objection(p); !why.empty()) throw InputError("{}", why);
  return static_cast<Move>(position.board().cell_of(p));
}

void add_comment(const Property& property, Record& record) {
  if (property.name != "C" || property.value.empty()) return;
  v1::Comment& comment = *record.add_comments();
  comment.set_ply(record.moves_size());
  comment.set_text(property.value);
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

void interpret(const std::vector<Property>& properties, FoundGame& found) {
  read_details(properties, found);
  const std::optional<int> size = board_size(properties);
  const bool is_go = parse_number<int>(value_of(properties, {"GM"})).value_or(1) == 1;
  if (!is_go)
    found.reject(reason::kOtherVariant,
                 fmt::format("GM is {}", quote(value_of(properties, {"GM"}))));
  if (!size)
    found.reject(reason::kOtherVariant,
                 fmt::format("the board's size is {}", quote(value_of(properties, {"SZ"}))));
  if (is_go && size) found.record.set_game(fmt::format("go{}", *size));
  if (found.written_moves > kLongestGame)
    found.reject(reason::kOverLimit, fmt::format("it has more than {} moves", kLongestGame));
  if (found.skip) return;

  const Properties all(properties);
  const Properties play(first_real_move(all), all.end());
  const Properties before_play = all.first(all.size() - play.size());
  for (const Property& property : before_play) add_comment(property, found.record);
  std::string_view stage = reason::kBadPosition;
  try {
    const Setup setup =
        read_setup(before_play, play.empty() ? Side::kFirst : mover(play.front()), *size, found);
    found.record.set_start(setup.notation());
    Position position(setup);
    stage = reason::kIllegalMove;
    play_moves(play, position, found);
  } catch (const InputError& error) {
    found.reject(stage, error.what());
  }
}

}  // namespace ludus::go::sgf
