#include "core/records/sgf_placements.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::sgf {
namespace {

// GGF's TY is the size among letters, of which "a" marks a game that is played to lose.
const Game* game_of(Properties properties, const Catalog& catalog) {
  const std::string name = squeezed(narrowed(value_of(properties, {"GM"})));
  const std::string type = narrowed(value_of(properties, {"SZ", "TY"}));
  if (contains(type, "a")) return nullptr;
  const std::vector<std::string_view> numbers = split(type, "sbwkr:x ");
  const int size = numbers.empty() ? 0 : parse_number<int>(numbers[0]).value_or(-1);
  const Game* largest = nullptr;
  for (const auto& game : catalog.games()) {
    if (std::ranges::count(game->traits().sgf_names, name) == 0) continue;
    if (game->traits().grid.rows == size) return game.get();
    largest = game.get();
  }
  return size == 0 ? largest : nullptr;
}

// SGF names the winner, and GGF gives Black's lead.
v1::Result parse_result(std::string_view text) {
  const std::string words = lower(text);
  if (words.starts_with('b')) return v1::RESULT_FIRST_WINS;
  if (words.starts_with('w')) return v1::RESULT_SECOND_WINS;
  const std::optional<double> lead = parse_number<double>(words.substr(0, words.find(':')));
  if (words == "draw" || lead == 0) return v1::RESULT_DRAW;
  return lead ? win_for(*lead > 0 ? Side::kFirst : Side::kSecond) : v1::RESULT_UNSPECIFIED;
}

std::optional<int> cell_of(std::string_view point, const Grid& grid) {
  if (point.size() != 2 || !grid.contains(point[1] - 'a', point[0] - 'a')) return std::nullopt;
  return grid.cell(point[1] - 'a', point[0] - 'a');
}

std::unique_ptr<State> start_of(Properties properties, const Game& game) {
  // GGF's BO is the size, the cells and the side to move.
  const std::string_view board = value_of(properties, {"BO"});
  auto state = game.start(board.substr(std::min(board.find_first_of(kWhitespace), board.size())));
  for (const Property& property : properties) {
    if (!is_setup(property)) continue;
    const std::optional<int> cell = cell_of(trim(property.value), game.traits().grid);
    const std::optional<Piece> piece = cell ? state->piece_at(*cell) : std::nullopt;
    if (!piece || property.name != (piece->side == Side::kFirst ? "AB" : "AW"))
      throw InputError("{}[{}] is no part of the usual start", property.name,
                       printable(property.value.substr(0, 20)));
  }
  return state;
}

// A value holds one move or a whole turn, each as an SGF point or in the game's own notation. GGF
// adds an evaluation and a time after a slash.
std::vector<std::string> moves_in(const Property& property) {
  std::string text = squeezed(narrowed(property.value.substr(0, property.value.find('/'))));
  if (text.empty() || text == "tt" || text == "pass") return {"pass"};
  std::vector<std::string> moves;
  for (std::size_t at = 0; at < text.size(); at += moves.back().size()) {
    const bool two_digits = at + 2 < text.size() && is_digit(text[at + 2]);
    moves.push_back(text.substr(at, two_digits ? 3 : 2));
  }
  return moves;
}

Move read_move(const std::string& text, const State& state, const Grid& grid) {
  const std::optional<int> cell = cell_of(text, grid);
  if (!cell) return state.parse_move(text);
  MoveList legal;
  state.legal_moves(legal);
  const auto found =
      std::ranges::find(legal, cell, [&](Move move) { return state.cells_of(move).to; });
  if (found == legal.end()) throw InputError("it cannot be played there");
  return *found;
}

void play(const Property& property, const Grid& grid, State& state, Record& record) {
  const auto add = [&](Move move) {
    state.play(move);
    record.add_moves(number_of(move));
  };
  for (const std::string& text : moves_in(property)) {
    if (state.outcome() && (text == "pass" || text == "pa") && !cell_of(text, grid)) continue;
    if (const auto pass = forced_pass(state); pass && mover(property) != state.to_move())
      add(*pass);
    if (mover(property) != state.to_move()) throw InputError("it is out of turn");
    add(read_move(text, state, grid));
  }
}

}  // namespace

void interpret_placements(Properties properties, const Catalog& catalog, FoundGame& found) {
  Record& record = found.record;
  read_heading(properties, record);
  record.set_result(parse_result(narrowed(value_of(properties, {"RE"}))));
  found.written_moves = static_cast<int>(std::ranges::count_if(properties, is_move));
  const Game* game = game_of(properties, catalog);
  if (!game) {
    const std::string_view size = value_of(properties, {"SZ", "TY"});
    found.reject(reason::kOtherVariant,
                 fmt::format("GM is {}{}", quote(value_of(properties, {"GM"})),
                             size.empty() ? "" : " on a board of " + quote(size)));
    return;
  }
  record.set_game(game->name());
  if (found.skip) return;
  std::string_view stage = reason::kBadPosition;
  try {
    const auto state = start_of(properties, *game);
    if (state->hash() != game->start("")->hash()) record.set_start(state->notation());
    stage = reason::kIllegalMove;
    for (const Property& property : properties) {
      add_comment(property, record);
      if (!is_move(property)) continue;
      at_place(fmt::format("move {} {}", record.moves_size() + 1, quote(property.value)),
               [&] { play(property, game->traits().grid, *state, record); });
    }
    found.written_moves = record.moves_size();
    if (state->outcome()) finish_record(record, *state);
  } catch (const InputError& error) {
    found.reject(stage, error.what());
  }
}

}  // namespace ludus::sgf
