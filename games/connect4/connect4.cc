#include "games/connect4/connect4.h"

#include <algorithm>

#include "core/players/alphabeta_player.h"
#include "core/players/own_players.h"
#include "core/players/uct_player.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/connect4/players.h"
#include "games/connect4/position.h"

namespace ludus::connect4 {
namespace {

// Discs and threats. Who finally gets a threat's cell depends on the parity of its row and on who
// moved first, so both are shown too. The policy has a logit for each cell, and a move takes the
// one where it lands.
class ThreatEncoding final : public Encoding {
 public:
  ThreatEncoding()
      : Encoding("threats", {.inputs = {{"board", {kGrid.rows, kGrid.columns, kPlanes}}},
                             .policy_planes = 1,
                             .symmetries = 2}) {}

  void encode(const State& state, Symmetry symmetry, std::span<float> out) const override {
    const Board& board = Position::of(state).board();
    const std::array<Bits, kPlanes> planes = {
        board.mine,
        board.theirs,
        board.playable(),
        completions(board.mine) & board.empty(),
        completions(board.theirs) & board.empty(),
        kOddRows,
        board.to_move() == Side::kFirst ? kAllCells : 0,
        kAllCells,
    };
    for (int cell = 0; cell < kGrid.cells(); ++cell) {
      float* features = &out[kGrid.transform(cell, symmetry) * kPlanes];
      const Bits bit = bit_of(cell);
#pragma GCC unroll 8
      for (int plane = 0; plane < kPlanes; ++plane) features[plane] = (planes[plane] & bit) != 0;
    }
  }

  MoveSlots slots(const State& state, Move move, Symmetry symmetry) const override {
    return single_slot(kGrid.transform(*state.cells_of(move).to, symmetry));
  }

  std::optional<Canonical> canonical(const State& state) const override {
    const Board& board = Position::of(state).board();
    const Bits plain =
        board.mine + (board.mine | board.theirs);  // No two boards give the same sum.
    Bits mirrored = 0;
    for (int column = 0; column < kGrid.columns; ++column)
      mirrored = mirrored << kColumnBits | (plain >> column * kColumnBits & (2 * kFirstColumn + 1));
    return Canonical{mix(std::min(plain, mirrored)), static_cast<Symmetry>(mirrored < plain)};
  }

 private:
  static constexpr int kPlanes = 8;
};

class Connect4 final : public Game,
                       public HasOwnPlayers,
                       public HasSolver,
                       public alphabeta::HasEvaluation {
 public:
  Connect4()
      : Game(
            {.name = "connect4",
             .grid = kGrid,
             .side_names = {"black", "white"},
             .column_labels = "1234567",
             .row_numbers = GameTraits::RowNumbers::kNone,
             .most_legal_moves = kGrid.columns,
             .opening_moves = 4,
             .levels = {"alphabeta,depth=1,temperature=1", "alphabeta,depth=1", "alphabeta,depth=4",
                        "alphabeta,depth=10", "alphabeta,depth=16", "solver,movetime=2000"},
             .joins_moves = true,
             .signature_moves = 8}) {
    add(std::make_unique<ThreatEncoding>());
  }

  std::unique_ptr<State> start(std::string_view position) const override {
    auto state = std::make_unique<Position>();
    play_written(*state, split_moves(position));
    return state;
  }

  std::vector<std::string_view> split_moves(std::string_view text) const override {
    std::vector<std::string_view> moves;
    for (const std::string_view word : Game::split_moves(text)) {
      for (std::size_t i = 0; i < word.size(); ++i) moves.push_back(word.substr(i, 1));
    }
    return moves;
  }

  PlayerFactory own_player(PlayerSpec& spec) const override {
    if (spec.kind == "alphabeta") return alphabeta::player_factory(spec, *this, make_worker);
    if (spec.kind == "solver") return solver_factory(spec, *this);
    if (spec.kind == "uct") return uct_factory(spec, make_playouts());
    return {};
  }

  std::unique_ptr<Solver> make_solver(std::size_t table_bytes) const override {
    return connect4::make_solver(table_bytes);
  }

  const alphabeta::Tunable& evaluation() const override { return tunable_evaluation(); }

  // A row of a suite is the columns played and the exact score; or a set's name, the columns
  // played, and each column's exact score or "-".
  bool is_suite(std::string_view first_line) const override {
    const std::vector<std::string_view> fields = split(first_line, kSeparators);
    if (fields.size() == 2)
      return fields[0].size() > 1 && std::abs(parse_number<int>(fields[1]).value_or(99)) <= 18;
    return fields.size() == kFields && !is_digit(fields[0][0]);
  }

  std::optional<TestPosition> read_test_position(std::string_view line) const override {
    const std::vector<std::string_view> fields = split(line, kSeparators);
    if (fields.size() == 2 && parse_number<int>(fields[1]))
      return TestPosition{"", start(fields[0]), {}, parse_number<int>(fields[1])};
    if (fields.size() != kFields)
      throw InputError("expected moves and a score, or a set, moves and seven scores");
    if (lower(fields[1]) == "moves") return std::nullopt;
    TestPosition test_position{std::string(fields[0]), start(fields[1])};
    int best = -1;
    MoveList moves;
    test_position.state->legal_moves(moves);
    for (const Move move : moves) {
      const std::optional<int> score = parse_number<int>(fields[2 + number_of(move)]);
      if (!score) throw InputError("column {} has no score", number_of(move) + 1);
      test_position.score = std::max(test_position.score, score);
      const int outcome = std::clamp(*score, -1, 1);
      if (outcome > best) test_position.correct_moves.clear();
      best = std::max(best, outcome);
      if (outcome == best) test_position.correct_moves.push_back(move);
    }
    return test_position;
  }

 private:
  static constexpr std::string_view kSeparators = " \t,;\"";
  static constexpr std::size_t kFields = 2 + kGrid.columns;
};

}  // namespace

void add_to(Catalog& catalog) { catalog.add_game(std::make_shared<Connect4>()); }

}  // namespace ludus::connect4
