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

template <typename Bits>
void list_points(const Bits& points, int size, MoveList& moves) {
  moves.resize(points.count());
  auto move = moves.begin();
  for (int row = 0; row < size; ++row) {
    for (std::uint32_t columns = points.row_at(row); columns; columns &= columns - 1)
      *move++ = static_cast<Move>(row * size + std::countr_zero(columns));
  }
}

}  // namespace

Position::Position(const Setup& setup)
    : turn_(setup.turn),
      rules_(setup.rules),
      komi_(setup.komi),
      bonus_(setup.bonus.value_or(setup.compensation())),
      placed_{setup.board.count(Stone::kBlack), setup.board.count(Stone::kWhite)},
      has_button_(rules_.button && bonus_ == std::round(bonus_)),
      takes_handicap_(placed_[1] == 0 && bonus_ == setup.compensation()) {
  boards_[0] = setup.board;
  note_situation(setup.board);
  for (int row = 0; row < board().size(); ++row)
    ever_occupied_[row] = ~board().row_bits(row).second & ((1U << board().size()) - 1);
}

std::uint64_t Position::situation(std::uint64_t board_hash, Side to_move) const {
  return rules_.ko == Rules::Ko::kSituational ? board_hash + index_of(to_move) : board_hash;
}

void Position::note_situation(const Board& board) {
  maybe_seen_[seen_.emplace_back(situation(board.hash(), turn_)) % maybe_seen_.size()] = true;
}

bool Position::repeats(std::uint64_t next_board_hash) const {
  const std::uint64_t next = situation(next_board_hash, other(turn_));
  return rules_.ko != Rules::Ko::kSimple && maybe_seen_[next % maybe_seen_.size()] &&
         std::ranges::find(seen_, next) != seen_.end();
}

std::string_view Position::objection(Point p) const {
  if (board().at(p) != Stone::kEmpty) return "the point is occupied";
  const bool suicide = board().is_suicide(p, turn_);
  if (suicide && (!rules_.suicide || board().count_around(p, stone_of(turn_)) == 0))
    return "it is suicide";
  if (p == ko()) return "it retakes a ko";
  const bool was_occupied = (ever_occupied_[p / kStride - 1] >> (p % kStride - 1) & 1U) != 0;
  if (rules_.ko == Rules::Ko::kSimple || !(was_occupied || suicide)) return {};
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
  with_stones(board(), turn_, [&]<typename Bits>(const Stones<Bits>& stones) {
    const Bits doubtful =
        (stones.empty - stones.empty.beside()) | (stones.empty & occupied_before<Bits>());
    const Survey survey(stones, doubtful.beside());
    list_points(stones.empty - forbidden(stones, survey), board().size(), moves);
  });
  moves.push_back(pass());
}

void Position::search_moves(MoveList& moves) const {
  with_stones(board(), turn_, [&]<typename Bits>(const Stones<Bits>& stones) {
    const Reading<Bits>& reading = Reading<Bits>::of(stones);
    const Bits open =
        stones.empty - reading.settled[0] - reading.settled[1] - forbidden(stones, reading.survey);
    list_points(open, board().size(), moves);
    const Bits safe = open - reading.self_ataris;
    bool worth_playing = static_cast<bool>(safe & (stones.empty | stones.enemy).beside());
    if (!worth_playing)
      safe.for_each_point(
          [&](Point p) { worth_playing = worth_playing || !board().is_eye(p, turn_); });
    if (!worth_playing) moves.push_back(pass());
  });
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

Point Position::play_on(Board& board, Point p) {
  Point ko = kNowhere;
  if (p != kNowhere) {
    const int captured = board.place(p, turn_);
    if (captured == 0 && !board.has_liberty(p)) board.remove_if_dead(p);
    if (captured == 1 && board.count_around(p, stone_of(turn_)) == 0 &&
        board.count_around(p, Stone::kEmpty) == 1)
      ko = board.liberties(p, 1)[0];
    ever_occupied_[p / kStride - 1] |= 1U << (p % kStride - 1);
  }
  p == kNowhere ? note_pass() : note_stone();
  turn_ = other(turn_);
  note_situation(board);
  return ko;
}

void Position::play(Move move) {
  const int now = (plies_ + 1) % kRemembered;
  boards_[now] = board();
  played_[now] = move == pass() ? kNowhere : board().point_of(number_of(move));
  kos_[now] = play_on(boards_[now], played_[now]);
  ++plies_;
}

// Only the last few boards are remembered, so the earlier moves are played on a single one.
[[gnu::flatten]] void Position::play_all(std::span<const Move> moves) {
  const int forgotten = std::max(0, static_cast<int>(moves.size()) - kRemembered);
  const Group& points = board().points();
  Board only = board();
  for (const Move move : moves.first(forgotten))
    play_on(only, number_of(move) == points.size() ? kNowhere : points[number_of(move)]);
  plies_ += forgotten;
  boards_[plies_ % kRemembered] = only;
  for (const Move move : moves.subspan(forgotten)) play(move);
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
