// docs/encodings.md lists the inputs. Those that stay 0 belong to KataGo's phases after two passes,
// and to options that Ludus does not have.
#include <algorithm>
#include <bit>
#include <cmath>

#include "core/model/import/katago.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "games/go/encodings.h"
#include "games/go/ladder.h"
#include "games/go/life.h"
#include "games/go/planes.h"
#include "games/go/position.h"
#include "games/go/survey.h"

namespace ludus::go {
namespace {

constexpr int kOnes = 0;
constexpr int kStones = 1;     // The side to move's, then the opponent's.
constexpr int kLiberties = 3;  // Chains with 1, 2 and 3.
constexpr int kKoBan = 6;
constexpr int kRecent = 9;
constexpr int kLadderPrey = 14;  // Now, one move ago and two moves ago.
constexpr int kLadderStart = 17;
constexpr int kArea = 18;

constexpr int kRecentPasses = 0;
constexpr int kKomi = 5;
constexpr int kSuperko = 6;
constexpr int kSuperkoKind = 7;
constexpr int kSuicide = 8;
constexpr int kTerritoryScoring = 9;
constexpr int kSekiTax = 10;
constexpr int kGroupTax = 11;
constexpr int kPassWouldEnd = 14;
constexpr int kButton = 17;
constexpr int kKomiParity = 18;

constexpr int kRecentMoves = 5;
constexpr int kLadderBoards = 3;

// The networks have learned that a second pass ends the game with every stone alive. Where players
// remove dead stones instead, they must not see that a pass is the second.
int moves_shown(const Position& position) {
  const Rules& rules = position.rules();
  const int passes_to_hide = rules.by_territory() || !rules.agreement ? 2 : 1;
  return position.passes() >= passes_to_hide ? 0 : std::min(position.plies(), kRecentMoves);
}

// A search has mostly just read the two boards before its leaf, so each thread remembers some.
template <typename Bits>
const Ladders<Bits>& ladders_of(const Position& position, int age) {
  constexpr int kBudget = 2000;
  thread_local std::vector<std::pair<std::uint64_t, Ladders<Bits>>> known(1024);
  const Board& board = position.board(age);
  // Only the newest board's starts are used, so an earlier one is read for the side that had it.
  const Side side = age % 2 == 0 ? position.to_move() : other(position.to_move());
  const std::uint64_t key =
      combine(combine(board.hash(), position.ko(age)), 2 * board.size() + index_of(side));
  auto& [known_key, ladders] = known[key % known.size()];
  if (std::exchange(known_key, key) != key) {
    const Stones<Bits> stones(board, side);
    const Bits roomy = stones.empty.beside_at_least()[2];
    const Bits weak = (stones.own - (stones.own & roomy).flood(stones.own)) |
                      (stones.enemy - (stones.enemy & roomy).flood(stones.enemy));
    ladders = read_ladders(stones, Survey(stones, weak),
                           {.budget = kBudget, .judges_kos = true, .ko = position.ko(age)});
  }
  return ladders;
}

template <typename Bits>
void write_stones(const Position& position, const Stones<Bits>& stones, const Planes& planes) {
  const Survey survey(stones);
  for (const Point p : position.board().points()) planes.set(p, kOnes);
  planes.set(stones.own, kStones);
  planes.set(stones.enemy, kStones + 1);
  for (int i = 0; i < 3; ++i) planes.set(survey.liberties[i], kLiberties + i);
  const Bits forbidden = position.forbidden(stones, survey);
  (position.rules().suicide ? forbidden : forbidden - survey.suicides).for_each_point([&](Point p) {
    planes.set(p, kKoBan, !contains(position.objection(p), "suicide"));
  });
  planes.set(ladders_of<Bits>(position, 0).starts, kLadderStart);
  for (int age = 0; age < kLadderBoards; ++age)
    planes.set(ladders_of<Bits>(position, std::min(age, moves_shown(position))).prey,
               kLadderPrey + age);
}

void write_areas(const Position& position, const Planes& planes) {
  const Rules& rules = position.rules();
  const Owners areas = (rules.tax == Rules::Tax::kNone ? katago_areas : katago_taxed_areas)(
      position.board(), rules.suicide);
  for (const Point p : position.board().points()) {
    if (is_stone(areas[p])) planes.set(p, kArea + (side_of(areas[p]) != position.to_move()));
  }
}

// Under area scoring the margin moves in steps of two, so only every second point of komi matters.
// This wave is 0 where a draw is possible, and rises by 0.5 in the next half point.
float parity_wave(float komi, int cells) {
  const float above_draw = komi - (2 * std::floor((komi - cells % 2) / 2) + cells % 2);
  if (above_draw < 0.5F) return above_draw;
  return above_draw < 1.5F ? 1 - above_draw : above_draw - 2;
}

void write_numbers(const Position& position, std::span<float> numbers) {
  const Rules& rules = position.rules();
  const int cells = position.board().points().size();
  const float limit = cells + 20;
  const float komi =
      std::clamp(-sign_of(position.to_move()) * position.area_offset(), -limit, limit);
  numbers[kKomi] = komi / 20;
  if (rules.ko != Rules::Ko::kSimple) {
    numbers[kSuperko] = 1;
    numbers[kSuperkoKind] = rules.ko == Rules::Ko::kPositional ? 0.5F : -0.5F;
  }
  numbers[kSuicide] = rules.suicide;
  numbers[kTerritoryScoring] = rules.by_territory();
  numbers[kSekiTax] = rules.tax != Rules::Tax::kNone;
  numbers[kGroupTax] = rules.tax == Rules::Tax::kAll;
  numbers[kButton] = position.has_button();
  numbers[kPassWouldEnd] = position.passes() > 0 && moves_shown(position) > 0;
  if (!rules.by_territory()) numbers[kKomiParity] = parity_wave(komi, cells);

  const float beyond_middle = (position.board().size() - 14) / 10.0F;
  numbers[katago::kSizeFactor] = beyond_middle;
  numbers[katago::kSquaredSizeFactor] = beyond_middle * beyond_middle - 0.1F;
  numbers[katago::kShareOfOnePoint] = 1.0F / cells;
  numbers[katago::kAlwaysHasResult] = rules.ko != Rules::Ko::kSimple && !rules.by_territory();
}

class KataGoEncoding final : public GoEncoding {
 public:
  explicit KataGoEncoding(int size)
      : GoEncoding(std::string(katago::kEncoding), {{"board", {size, size, katago::kPlanes}},
                                                    {"numbers", {.channels = katago::kNumbers}}}) {}

  void encode(const State& state, Symmetry symmetry, std::span<float> out) const override {
    const Position& position = Position::of(state);
    const Planes planes(position.board(), symmetry, out.first(out.size() - katago::kNumbers));
    const std::span numbers = out.last(katago::kNumbers);
    with_stones(position.board(), state.to_move(),
                [&](const auto& stones) { write_stones(position, stones, planes); });
    if (!position.rules().by_territory()) write_areas(position, planes);
    write_numbers(position, numbers);
    for (int age = 0; age < moves_shown(position); ++age) {
      const Point p = position.played(age);
      p == kNowhere ? void(numbers[kRecentPasses + age] = 1) : planes.set(p, kRecent + age);
    }
  }

  std::uint64_t key(const State& state) const override {
    const Position& position = Position::of(state);
    const Rules& rules = position.rules();
    std::uint64_t key = combine(state.hash(), std::bit_cast<std::uint32_t>(position.area_offset()));
    key = combine(key, 4 * static_cast<int>(rules.ko) + 2 * rules.by_territory() + rules.suicide);
    key = combine(key, 2 * static_cast<int>(rules.tax) + position.has_button());
    for (int age = 0; age < moves_shown(position); ++age) key = combine(key, position.played(age));
    for (int age = 1; age < kLadderBoards; ++age) key = combine(key, position.board(age).hash());
    return key;
  }
};

}  // namespace

std::unique_ptr<Encoding> make_katago_encoding(int size) {
  return std::make_unique<KataGoEncoding>(size);
}

}  // namespace ludus::go
