#include "games/go/position.h"

#include <algorithm>
#include <numeric>

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "games/go/life.h"
#include "games/go/playouts.h"

namespace ludus::go {
namespace {

// A game is scored as it stands after this many moves for each point of the board.
constexpr int kMovesPerPoint = 4;

}  // namespace

Position::Position(const Setup& setup)
    : seen_{setup.board.hash()}, turn_(setup.turn), komi_(setup.komi) {
  boards_[0] = setup.board;
  for (const Point p : board().points()) ever_occupied_[p] = is_stone(board().at(p));
}

std::string_view Position::objection(Point p) const {
  if (board().at(p) != Stone::kEmpty) return "the point is occupied";
  if (board().is_suicide(p, turn_)) return "it is suicide";
  if (!ever_occupied_[p]) return {};
  Board next = board();
  next.place(p, turn_);
  if (next.hash() == board(1).hash()) return "it retakes a ko";
  if (std::ranges::find(seen_, next.hash()) != seen_.end()) return "it repeats an earlier position";
  return {};
}

void Position::legal_moves(MoveList& moves) const {
  moves.clear();
  const Group& points = board().points();
  for (int cell = 0; cell < points.size(); ++cell) {
    if (objection(points[cell]).empty()) moves.push_back(static_cast<Move>(cell));
  }
  moves.push_back(pass());
}

void Position::search_moves(MoveList& moves) const {
  moves.clear();
  const Owners settled = pass_alive_areas(board());
  const Group& points = board().points();
  bool worth_playing = false;
  for (int cell = 0; cell < points.size(); ++cell) {
    const Point p = points[cell];
    if (settled[p] != Stone::kEmpty || !objection(p).empty()) continue;
    moves.push_back(static_cast<Move>(cell));
    worth_playing = worth_playing || !(board().is_eye(p, turn_) || board().is_self_atari(p, turn_));
  }
  if (!worth_playing) moves.push_back(pass());
}

bool Position::is_legal(Move move) const {
  return move == pass() || (move < pass() && objection(board().point_of(number_of(move))).empty());
}

void Position::play(Move move) {
  const Point p = move == pass() ? kNowhere : board().point_of(number_of(move));
  const int now = (plies_ + 1) % kRemembered;
  boards_[now] = board();
  played_[now] = p;
  ++plies_;
  passes_ = p == kNowhere ? passes_ + 1 : 0;
  if (p != kNowhere) {
    boards_[now].place(p, turn_);
    ever_occupied_[p] = true;
    seen_.push_back(boards_[now].hash());
  }
  turn_ = other(turn_);
}

std::optional<Outcome> Position::outcome() const {
  if (passes_ < 2 && plies_ < kMovesPerPoint * board().points().size()) return std::nullopt;
  const std::vector<std::int8_t> cells = owners();
  return Outcome::on_points(std::accumulate(cells.begin(), cells.end(), 0) - komi_,
                            passes_ < 2 ? "move limit" : "two passes");
}

std::vector<std::int8_t> Position::owners() const {
  const Owners areas = final_areas(board());
  std::vector<std::int8_t> owners;
  for (const Point p : board().points()) {
    owners.push_back(
        static_cast<std::int8_t>((areas[p] == Stone::kBlack) - (areas[p] == Stone::kWhite)));
  }
  return owners;
}

std::vector<float> Position::likely_owners(int playouts, std::uint64_t seed) const {
  return estimate_ownership(*this, playouts, seed);
}

std::uint64_t Position::hash() const { return combine(board().hash(), index_of(turn_)); }

std::string Position::name_of(Move move) const {
  return move == pass() ? "pass" : go::name_of(board().point_of(number_of(move)), board().size());
}

Move Position::parse_move(std::string_view text) const {
  if (lower(text) == "pass") return pass();
  const Point p = parse_point(text, board().size());
  if (const std::string_view why = objection(p); !why.empty()) throw InputError("{}", why);
  return static_cast<Move>(board().cell_of(p));
}

std::optional<Piece> Position::piece_at(int cell) const {
  const Stone stone = board().at(board().point_of(cell));
  if (!is_stone(stone)) return std::nullopt;
  return Piece{side_of(stone), "stone", stone == Stone::kBlack ? 'X' : 'O'};
}

MoveCells Position::cells_of(Move move) const {
  return move == pass() ? MoveCells{} : MoveCells{std::nullopt, number_of(move)};
}

}  // namespace ludus::go
