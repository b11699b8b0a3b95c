#include "games/go/position.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "games/go/life.h"
#include "games/go/playouts.h"
#include "games/go/reading.h"

namespace ludus::go {
namespace {

// A game is scored as it stands after this many moves for each point of the board.
constexpr int kMovesPerPoint = 4;

}  // namespace

Position::Position(const Setup& setup)
    : turn_(setup.turn),
      rules_(setup.rules),
      komi_(setup.komi),
      bonus_(setup.bonus.value_or(setup.compensation())),
      placed_{setup.board.count(Stone::kBlack), setup.board.count(Stone::kWhite)},
      has_button_(rules_.button && bonus_ == std::round(bonus_)),
      takes_handicap_(placed_[1] == 0 && bonus_ == setup.compensation()) {
  seen_.push_back(situation(setup.board.hash(), turn_));
  boards_[0] = setup.board;
  for (const Point p : board().points()) ever_occupied_[p] = is_stone(board().at(p));
}

std::uint64_t Position::situation(std::uint64_t board_hash, Side to_move) const {
  return rules_.ko == Rules::Ko::kSituational ? board_hash + index_of(to_move) : board_hash;
}

bool Position::repeats(std::uint64_t next_board_hash) const {
  return rules_.ko != Rules::Ko::kSimple &&
         std::ranges::find(seen_, situation(next_board_hash, other(turn_))) != seen_.end();
}

bool Position::allows(Point p, const Survey& survey) const {
  if (survey.suicides[p]) return rules_.suicide && objection(p).empty();
  if (!ever_occupied_[p]) return true;
  if (survey.captures[p]) return objection(p).empty();
  return !repeats(board().hash_with(p, stone_of(turn_)));
}

std::string_view Position::objection(Point p) const {
  if (board().at(p) != Stone::kEmpty) return "the point is occupied";
  const bool suicide = board().is_suicide(p, turn_);
  if (suicide && (!rules_.suicide || board().count_around(p, stone_of(turn_)) == 0))
    return "it is suicide";
  if (p == ko()) return "it retakes a ko";
  if (rules_.ko == Rules::Ko::kSimple || !(ever_occupied_[p] || suicide)) return {};
  Board next = board();
  next.place(p, turn_);
  if (suicide) next.remove_if_dead(p);
  return repeats(next.hash()) ? "it repeats an earlier position" : "";
}

// Territory and prisoners give the same result as area, once each stone played has cost a point.
float Position::area_offset() const {
  return komi_ + bonus_ + (rules_.by_territory() ? placed_[0] - placed_[1] : 0);
}

std::string Position::notation() const {
  const int on_board = board().count(Stone::kBlack) - board().count(Stone::kWhite);
  const float bonus = area_offset() - komi_ - (rules_.by_territory() ? on_board : 0);
  return Setup{board(), turn_, komi_, rules_, bonus}.notation();
}

void Position::legal_moves(MoveList& moves) const {
  moves.clear();
  const Survey survey(board(), turn_);
  const Group& points = board().points();
  for (int cell = 0; cell < points.size(); ++cell) {
    if (board().at(points[cell]) == Stone::kEmpty && allows(points[cell], survey))
      moves.push_back(static_cast<Move>(cell));
  }
  moves.push_back(pass());
}

void Position::search_moves(MoveList& moves) const {
  moves.clear();
  const auto& [survey, settled] = Reading::of(board(), turn_);
  const Group& points = board().points();
  bool worth_playing = false;
  for (int cell = 0; cell < points.size(); ++cell) {
    const Point p = points[cell];
    if (board().at(p) != Stone::kEmpty || settled[p] != Stone::kEmpty || !allows(p, survey))
      continue;
    moves.push_back(static_cast<Move>(cell));
    worth_playing = worth_playing || !(board().is_eye(p, turn_) || survey.self_ataris[p]);
  }
  if (!worth_playing) moves.push_back(pass());
}

bool Position::is_legal(Move move) const {
  return move == pass() || (move < pass() && objection(board().point_of(number_of(move))).empty());
}

bool Position::can_follow(Move move) const {
  if (move >= pass()) return move == pass();
  const Point p = board().point_of(number_of(move));
  return board().at(p) == Stone::kEmpty &&
         (!board().is_suicide(p, turn_) || board().count_around(p, stone_of(turn_)) > 0);
}

// A board with the button on it is another situation than the same one without.
void Position::note_pass() {
  if (!std::exchange(has_button_, false)) {
    ++passes_;
    return;
  }
  bonus_ -= sign_of(turn_) / 2;
  seen_.clear();
}

// Black's moves are a handicap until White has made one that is no pass.
void Position::note_stone() {
  passes_ = 0;
  const int stones = ++placed_[index_of(turn_)];
  takes_handicap_ = takes_handicap_ && turn_ == Side::kFirst;
  if (takes_handicap_)
    bonus_ += compensation_for(stones, rules_) - compensation_for(stones - 1, rules_);
}

void Position::play(Move move) {
  const Point p = move == pass() ? kNowhere : board().point_of(number_of(move));
  const int now = (plies_ + 1) % kRemembered;
  boards_[now] = board();
  played_[now] = p;
  ++plies_;
  kos_[now] = kNowhere;
  if (p != kNowhere) {
    Board& next = boards_[now];
    const int captured = next.place(p, turn_);
    if (captured == 0) next.remove_if_dead(p);
    if (captured == 1 && next.count_around(p, stone_of(turn_)) == 0 &&
        next.count_around(p, Stone::kEmpty) == 1)
      kos_[now] = next.liberties(p, 1)[0];
    ever_occupied_[p] = true;
  }
  p == kNowhere ? note_pass() : note_stone();
  turn_ = other(turn_);
  seen_.push_back(situation(board().hash(), turn_));
}

std::optional<Outcome> Position::outcome() const {
  if (passes_ < 2 && plies_ < kMovesPerPoint * board().points().size()) return std::nullopt;
  Outcome outcome =
      Outcome::on_points(margin_of(board(), owners()), passes_ < 2 ? "move limit" : "two passes");
  outcome.awaits_agreement = rules_.agreement && plies_ < kMovesPerPoint * board().points().size();
  return outcome;
}

std::vector<std::int8_t> Position::owners() const { return owners_of(board()); }

std::vector<float> Position::likely_owners(int playouts, std::uint64_t seed) const {
  return estimate_ownership(*this, playouts, seed);
}

std::uint64_t Position::hash() const { return combine(board().hash(), index_of(turn_)); }

// An earlier board can only come back once the last stone is captured. If that stone has a few
// liberties, a cycle is so unlikely that the search may ignore it.
std::optional<std::uint64_t> Position::transposition_key() const {
  const Point last = played(0);
  if (last == kNowhere || !is_stone(board().at(last)) || board().liberties(last, 2).size() < 2)
    return std::nullopt;
  return combine(hash(), std::bit_cast<std::uint32_t>(area_offset()));
}

std::string Position::name_of(Move move) const {
  return move == pass() ? "pass" : go::name_of(board().point_of(number_of(move)), board().size());
}

Move Position::parse_move(std::string_view text) const {
  if (lower(text) == "pass") return pass();
  const Point p = parse_point(text, board().size());
  if (const std::string_view why = objection(p); !why.empty()) throw InputError("{}", why);
  return static_cast<Move>(board().cell_of(p));
}

Move Position::parse_any_move(std::string_view text) const {
  if (lower(text) == "pass") return pass();
  const Point p = parse_point(text, board().size());
  const auto move = static_cast<Move>(board().cell_of(p));
  if (!can_follow(move)) throw InputError("{}", objection(p));
  return move;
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
