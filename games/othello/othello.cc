#include "games/othello/othello.h"

#include "core/game/actions.h"
#include "core/players/alphabeta_player.h"
#include "core/players/own_players.h"
#include "core/players/uct_player.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "games/othello/players.h"
#include "games/othello/position.h"
#include "games/othello/wthor.h"

namespace ludus::othello {
namespace {

// Swaps the cells in `mask` with those `distance` further on.
constexpr Bits swap_cells(Bits cells, Bits mask, int distance) {
  const Bits differing = (cells ^ cells >> distance) & mask;
  return cells ^ differing ^ differing << distance;
}

// Grid::transform for all cells at once.
constexpr Bits transform(Bits cells, Symmetry symmetry) {
  const auto bits = static_cast<unsigned>(symmetry);
  if (bits & 1U) {
    cells = swap_cells(cells, 0x5555555555555555, 1);
    cells = swap_cells(cells, 0x3333333333333333, 2);
    cells = swap_cells(cells, 0x0f0f0f0f0f0f0f0f, 4);
  }
  if (bits & 2U) cells = __builtin_bswap64(cells);
  if (bits & 4U) {
    cells = swap_cells(cells, 0x00aa00aa00aa00aa, 7);
    cells = swap_cells(cells, 0x0000cccc0000cccc, 14);
    cells = swap_cells(cells, 0x00000000f0f0f0f0, 28);
  }
  return cells;
}

// Discs, both sides' moves, and what decides who moves last. A pass is always forced, so it needs
// no logit.
class MobilityEncoding final : public Encoding {
 public:
  MobilityEncoding()
      : Encoding("mobility",
                 {.inputs = {{"board", {8, 8, kPlanes}}}, .policy_planes = 1, .symmetries = 8}) {}

  void encode(const State& state, Symmetry symmetry, std::span<float> out) const override {
    const Board& board = Position::of(state).board();
    const int empties = std::popcount(board.empty());
    const std::array planes = {board.mine,    board.theirs,
                               board.moves(), board.after_pass().moves(),
                               kCorners,      empties % 2 == 1 ? ~Bits{0} : 0,
                               ~Bits{0}};
    for (int cell = 0; cell < 64; ++cell) {
      float* features = &out[kGrid.transform(cell, symmetry) * kPlanes];
#pragma GCC unroll 8
      for (const Bits plane : planes) *features++ = (plane & bit(cell)) != 0;
      *features = empties / 60.0F;
    }
  }

  MoveSlots slots(const State& /*state*/, Move move, Symmetry symmetry) const override {
    return single_slot(move == kPass ? kNoSlot : kGrid.transform(number_of(move), symmetry));
  }

  std::optional<Canonical> canonical(const State& state) const override {
    const Board& board = Position::of(state).board();
    Canonical lowest{UINT64_MAX, Symmetry::kIdentity};
    for (int each = 0; each < layout().symmetries; ++each) {
      const auto symmetry = static_cast<Symmetry>(each);
      const std::uint64_t key =
          combine(mix(transform(board.mine, symmetry)), transform(board.theirs, symmetry));
      if (key < lowest.key) lowest = {key, symmetry};
    }
    return lowest;
  }

 private:
  static constexpr int kPlanes = 8;
};

class Othello final : public Game,
                      public HasOwnPlayers,
                      public HasActions,
                      public alphabeta::HasEvaluation {
 public:
  Othello()
      : Game(
            {.name = "othello",
             .grid = kGrid,
             .side_names = {"black", "white"},
             .column_labels = "abcdefgh",
             .row_numbers = GameTraits::RowNumbers::kFromTop,
             .most_legal_moves = 34,
             .opening_moves = 6,
             .levels = {"alphabeta,depth=1", "alphabeta,depth=3", "alphabeta,depth=6", "alphabeta"},
             .joins_moves = true,
             .signature_moves = 16,
             .sgf_names = {"2", "othello"}}) {
    add(std::make_unique<MobilityEncoding>());
  }

  int action_count() const override { return number_of(kPass) + 1; }
  int action_of(const State& /*state*/, Move move) const override { return number_of(move); }

  std::unique_ptr<State> start(std::string_view position) const override {
    return trim(position).empty() ? std::make_unique<Position>()
                                  : std::make_unique<Position>(position);
  }

  std::vector<std::string_view> split_moves(std::string_view text) const override {
    std::vector<std::string_view> moves;
    for (std::string_view word : Game::split_moves(text)) {
      for (; !word.empty(); word.remove_prefix(moves.back().size()))
        moves.push_back(word.substr(0, lower(word.substr(0, 4)) == "pass" ? 4 : 2));
    }
    return moves;
  }

  PlayerFactory own_player(PlayerSpec& spec) const override {
    if (spec.kind == "alphabeta") return alphabeta::player_factory(spec, *this, make_worker);
    if (spec.kind == "solver") return solver_factory(spec, *this, make_solver);
    if (spec.kind == "uct")
      return uct_factory(spec, make_playouts(std::exchange(spec.argument, "")));
    return {};
  }

  const alphabeta::Tunable& evaluation() const override { return tunable_evaluation(); }

  // A line of .obf is a position, then "move:score;" for some of its moves.
  bool is_suite(std::string_view first_line) const override {
    return first_line.find_first_not_of("XxOo*-. ") > 64 && contains(first_line, ";");
  }

  std::optional<TestPosition> read_test_position(std::string_view line) const override {
    if (line.starts_with('%')) return std::nullopt;
    TestPosition test_position{"", start(line)};
    for (const std::string_view entry :
         split(line.substr(std::min(line.find(';'), line.size())), "; \t")) {
      const std::optional<int> score = parse_number<int>(entry.substr(entry.find(':') + 1));
      if (!score || !contains(entry, ":")) throw InputError("{} is not move:score", quote(entry));
      const Move move = at_place(quote(entry), [&] {
        return test_position.state->parse_move(entry.substr(0, entry.find(':')));
      });
      if (score > test_position.score) test_position.correct_moves.clear();
      test_position.score = std::max(test_position.score, score);
      if (score == test_position.score) test_position.correct_moves.push_back(move);
    }
    return test_position;
  }
};

}  // namespace

void add_to(Catalog& catalog) {
  catalog.add_game(std::make_shared<Othello>());
  catalog.add_format(make_wthor_format());
}

}  // namespace ludus::othello
