#include "gateway/service/positions.h"

#include "core/game/mating.h"
#include "core/players/ending.h"
#include "core/records/record.h"
#include "core/util/error.h"

namespace ludus {
namespace {

using Pieces = std::map<std::pair<Side, std::string_view>, int>;

Pieces count_pieces(const State& state, const Grid& grid) {
  Pieces pieces;
  for (int cell = 0; cell < grid.cells(); ++cell) {
    if (const std::optional<Piece> piece = state.piece_at(cell))
      ++pieces[{piece->side, piece->kind}];
  }
  return pieces;
}

int total_of(const Pieces& pieces) {
  int total = 0;
  for (const auto& [piece, count] : pieces) total += count;
  return total;
}

std::string_view promotion_by(Move move, const State& state) {
  const auto [from, to] = state.cells_of(move);
  if (!from || !to) return {};
  const auto next = state.clone();
  next->play(move);
  const std::optional<Piece> before = state.piece_at(*from);
  const std::optional<Piece> after = next->piece_at(*to);
  // In Chess960 a king may castle onto the cell where its rook ends.
  const bool swaps = state.piece_at(*to) && state.piece_at(*to)->side == state.to_move();
  return before && after && !swaps && before->kind != after->kind ? after->kind : "";
}

void describe_move(Move move, const State& state, const Game& game, v1::MoveInfo& info) {
  info.set_move(state.name_of(move));
  info.set_label(state.label_of(move));
  info.set_side(std::string(game.name_of(state.to_move())));
  info.set_promotion(std::string(promotion_by(move, state)));
  const auto [from, to] = state.cells_of(move);
  if (from) info.set_from_cell(*from);
  if (to) info.set_to_cell(*to);
}

// A piece is captured if it leaves the board. One that changes sides, as in Othello, is not.
void describe_history(const RequestPosition& played, v1::GetStateResponse& response) {
  const Grid& grid = played.game->traits().grid;
  const auto state = played.game->start(played.line.start);
  Pieces before = count_pieces(*state, grid);
  for (const Move move : played.line.moves) {
    v1::MoveInfo& info = *response.add_history();
    describe_move(move, *state, *played.game, info);
    const Side mover = state->to_move();
    state->play(move);
    Pieces after = count_pieces(*state, grid);
    const bool placed = info.has_to_cell() && !info.has_from_cell();
    const bool captures = total_of(after) < total_of(before) + placed;
    auto& captured = *response.mutable_sides(index_of(mover))->mutable_captured();
    for (const auto& [piece, count] : before) {
      if (captures && piece.first != mover && after[piece] < count)
        captured[std::string(piece.second)] += count - after[piece];
    }
    before = std::move(after);
  }
}

void describe_board(const RequestPosition& played, v1::GetStateResponse& response) {
  for (int cell = 0; cell < played.game->traits().grid.cells(); ++cell) {
    const std::optional<Piece> piece = played.state->piece_at(cell);
    if (!piece) continue;
    v1::PlacedPiece& placed = *response.add_pieces();
    placed.set_cell(cell);
    placed.set_side(std::string(played.game->name_of(piece->side)));
    placed.set_kind(std::string(piece->kind));
    v1::SideState& side = *response.mutable_sides(index_of(piece->side));
    side.set_pieces(side.pieces() + 1);
  }
  for (const int cell : played.state->highlights()) response.add_highlights(cell);
}

void describe_count(const RequestPosition& played, const std::vector<int>& disputed,
                    v1::GetStateResponse& response) {
  Count count = final_count(played, disputed);
  count.outcome.reason = played.state->outcome()->reason;
  v1::GameEnd& end = *response.mutable_end() = describe_end(*played.game, count.outcome);
  if (count.owners.empty()) return;
  end.mutable_dead_cells()->Add(count.dead.begin(), count.dead.end());
  end.mutable_territory()->Add(count.owners.begin(), count.owners.end());
  for (const int side : {0, 1}) response.mutable_sides(side)->set_points(count.points[side]);
}

}  // namespace

RequestPosition::RequestPosition(const v1::Position& position, const Game& rules) : game(&rules) {
  if (position.moves_size() > kLongestGame)
    throw InputError("a game may have {} moves at most", kLongestGame);
  state = at_place("start", [&] { return rules.start(position.start()); });
  if (state->notation() != rules.start("")->notation()) line.start = state->notation();
  line.moves = play_written(*state, {position.moves().begin(), position.moves().end()});
}

Count final_count(const RequestPosition& played, const std::vector<int>& disputed_cells) {
  const State& state = *played.state;
  const Territory* territory = territory_of(state);
  if (!territory) return {*state.outcome()};
  if (played.dead) {
    for (const int cell : *played.dead) {
      if (cell < 0 || cell >= played.game->traits().grid.cells() || !state.piece_at(cell))
        throw InputError("the dead cell {} holds no stone", cell);
    }
    return territory->count_without(*played.dead);
  }
  const bool all_live = !state.outcome()->awaits_agreement;
  return territory->count(all_live ? std::vector<float>(played.game->traits().grid.cells())
                                   : final_owners(state, played.ownership.get()),
                          disputed_cells);
}

v1::GameEnd describe_end(const Game& game, const Outcome& outcome) {
  v1::GameEnd end;
  end.set_winner(std::string(outcome.winner ? game.name_of(*outcome.winner) : "draw"));
  end.set_reason(std::string(outcome.reason));
  if (outcome.margin) end.set_margin(std::abs(*outcome.margin));
  return end;
}

v1::GameInfo describe_game(const Game& game) {
  using enum GameTraits::RowNumbers;
  const GameTraits& traits = game.traits();
  v1::GameInfo info;
  info.set_name(traits.name);
  info.set_rows(traits.grid.rows);
  info.set_columns(traits.grid.columns);
  for (const std::string_view side : traits.side_names) info.add_sides(std::string(side));
  for (int row = 0; row < traits.grid.rows && traits.row_numbers != kNone; ++row)
    info.add_row_labels(
        std::to_string(traits.row_numbers == kFromTop ? row + 1 : traits.grid.rows - row));
  for (const char label : traits.column_labels) info.add_column_labels(std::string(1, label));
  const auto start = game.start("");
  if (const Territory* territory = territory_of(*start)) info.set_komi(territory->komi());
  return info;
}

v1::GetStateResponse describe_state(const RequestPosition& played,
                                    const std::vector<int>& disputed_cells) {
  const GameTraits& traits = played.game->traits();
  const State& state = *played.state;
  v1::GetStateResponse response;
  response.set_rows(traits.grid.rows);
  response.set_columns(traits.grid.columns);
  response.set_to_move(std::string(played.game->name_of(state.to_move())));
  response.set_notation(state.notation());
  if (const Territory* territory = territory_of(state)) response.set_komi(territory->komi());
  for (const Side side : {Side::kFirst, Side::kSecond}) {
    v1::SideState& described = *response.add_sides();
    described.set_name(std::string(played.game->name_of(side)));
    described.set_cannot_win(!can_win(*played.game, state, side));
  }
  describe_board(played, response);
  describe_history(played, response);
  if (state.outcome()) {
    describe_count(played, disputed_cells, response);
    return response;
  }
  MoveList moves;
  state.legal_moves(moves);
  for (const Move move : moves)
    describe_move(move, state, *played.game, *response.add_legal_moves());
  return response;
}

}  // namespace ludus
