#include "games/chess/chess.h"

#include "core/game/actions.h"
#include "core/game/mating.h"
#include "core/players/own_players.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/chess/csv.h"
#include "games/chess/encodings.h"
#include "games/chess/evaluation.h"
#include "games/chess/fen.h"
#include "games/chess/moves.h"
#include "games/chess/pgn.h"
#include "games/chess/players.h"
#include "games/chess/position.h"
#include "games/chess/stockfish_network.h"

namespace ludus::chess {
namespace {

// The moves that an operation of an EPD line lists.
MoveList operands(std::string_view line, std::string_view opcode, const State& state) {
  constexpr std::size_t kPositionFields = 4;
  MoveList moves;
  std::size_t first = kPositionFields;
  const std::vector<std::string_view> stretches = split(line, "\"");
  // The line is split at its quotes, so every second piece is quoted text.
  for (std::size_t i = 0; i < stretches.size(); i += 2) {
    for (const std::string_view operation : split(stretches[i], ";")) {
      const std::vector<std::string_view> words = split(operation, " ,\t");
      std::size_t at = std::exchange(first, 0);
      while (at < words.size() && is_digit(words[at][0])) ++at;
      if (at >= words.size() || words[at] != opcode) continue;
      for (const std::string_view word : std::span(words).subspan(at + 1))
        moves.push_back(at_place(quote(word), [&] { return state.parse_move(word); }));
    }
  }
  return moves;
}

class Chess final : public Game,
                    public HasOwnPlayers,
                    public HasActions,
                    public HasMatingMaterial,
                    public HasValueLabelers,
                    public alphabeta::HasEvaluation {
 public:
  Chess()
      : Game({.name = "chess",
              .grid = {8, 8},
              .side_names = {"white", "black"},
              .column_labels = "abcdefgh",
              .row_numbers = GameTraits::RowNumbers::kFromBottom,
              .most_legal_moves = 218,
              .opening_moves = 2,
              .levels = {"alphabeta,depth=1,temperature=1.2", "alphabeta,depth=1,temperature=0.45",
                         "alphabeta,depth=1,temperature=0.2", "alphabeta,depth=2,temperature=0.12",
                         "alphabeta,depth=5", "alphabeta"},
              .signature_moves = 20}) {
    add(make_attack_encoding());
    add(make_exchange_encoding());
    add(make_factored_encoding());
    add(make_aligned_encoding());
    add(make_piece_encoding());
    add(make_hybrid_encoding());
  }

  // The two squares, with the mover's side of the board first. The underpromotions come after all
  // of those, by their file, their direction and their piece.
  int action_count() const override { return 64 * 64 + 8 * 3 * 3; }
  int action_of(const State& state, Move move) const override {
    const int flip = state.to_move() == Side::kFirst ? 0 : 56;
    const int from = from_of(move) ^ flip;
    const int to = to_of(move) ^ flip;
    const Kind promotion = promotion_of(move);
    if (promotion == kPawn || promotion == kQueen) return 64 * from + to;
    return 64 * 64 + 9 * (from % 8) + 3 * (to - from - 7) + promotion - kKnight;
  }

  std::unique_ptr<State> start(std::string_view position) const override {
    return std::make_unique<Position>(parse_fen(position));
  }

  // Move numbers are left out.
  std::vector<std::string_view> split_moves(std::string_view text) const override {
    std::vector<std::string_view> moves;
    for (const std::string_view word : Game::split_moves(text)) {
      if (const std::string_view move = pgn::without_number(word); !move.empty())
        moves.push_back(move);
    }
    return moves;
  }

  std::uint64_t perft(const State& state, int depth) const override {
    return chess::perft(Position::of(state).board(), depth);
  }

  // A lone knight or bishop can mate only with the help of the other side's pieces, and not with
  // that of a queen.
  bool can_win(const State& state, Side side) const override {
    const Board& board = Position::of(state).board();
    const Bitboard own = board.pieces(side) & ~board.kinds[kKing];
    if (!std::has_single_bit(own) || !(own & (board.kinds[kKnight] | board.kinds[kBishop])))
      return own != 0;
    const Bitboard useless = board.kinds[kKing] | board.kinds[kQueen] |
                             (own & board.kinds[kBishop] ? board.kinds[kRook] : 0);
    return (board.pieces(other(side)) & ~useless) != 0;
  }

  PlayerFactory own_player(PlayerSpec& spec) const override {
    if (spec.kind == "alphabeta") return alphabeta_factory(spec, *this);
    if (spec.kind == "uci") return uci_factory(spec);
    return {};
  }

  const alphabeta::Tunable& evaluation() const override { return tunable_evaluation(); }

  std::unique_ptr<ValueLabeler> read_value_labeler(std::string_view bytes) const override {
    return read_stockfish_network(bytes);
  }

  bool is_suite(std::string_view first_line) const override {
    return std::ranges::count(first_line.substr(0, first_line.find(' ')), '/') == 7 &&
           !contains(first_line.substr(0, first_line.find(' ')), ",");
  }

  // The correct moves are those under "bm". Without "bm", they are all that are not under "am".
  std::optional<TestPosition> read_test_position(std::string_view line) const override {
    TestPosition test_position{"", start(line)};
    test_position.correct_moves = operands(line, "bm", *test_position.state);
    const MoveList avoided = operands(line, "am", *test_position.state);
    if (test_position.correct_moves.empty() && !avoided.empty())
      test_position.state->legal_moves(test_position.correct_moves);
    for (const Move move : avoided) std::erase(test_position.correct_moves, move);
    return test_position;
  }
};

}  // namespace

void add_to(Catalog& catalog) {
  catalog.add_game(std::make_shared<Chess>());
  // A CSV file may hold whole PGN games, so it is asked first.
  catalog.add_format(make_csv_format());
  catalog.add_format(make_pgn_format());
}

}  // namespace ludus::chess
