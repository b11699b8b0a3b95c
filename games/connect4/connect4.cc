#include "games/connect4/connect4.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"
#include "games/connect4/board.h"

namespace ludus::connect4 {
namespace {

// A move's number is its column, from 0.
class Position final : public CopyableState<Position> {
 public:
  Position() = default;
  const Board& board() const { return board_; }

  Side to_move() const override { return board_.to_move(); }

  void legal_moves(MoveList& moves) const override {
    moves.clear();
    if (board_.lost()) return;
    for (int column = 0; column < kGrid.columns; ++column) {
      if (board_.landing(column)) moves.push_back(static_cast<Move>(column));
    }
  }

  bool is_legal(Move move) const override {
    return number_of(move) < kGrid.columns && board_.landing(number_of(move)) && !board_.lost();
  }

  void play(Move move) override {
    columns_[played_++] = static_cast<char>('1' + number_of(move));
    board_ = board_.after(number_of(move));
  }

  std::optional<Outcome> outcome() const override {
    if (board_.lost()) return Outcome{other(to_move()), "four in a row"};
    if (!board_.empty()) return Outcome{std::nullopt, "full board"};
    return std::nullopt;
  }

  std::uint64_t hash() const override { return combine(mix(board_.mine), board_.theirs); }
  std::string notation() const override { return {columns_.data(), played_}; }
  std::string name_of(Move move) const override { return std::to_string(number_of(move) + 1); }

  Move parse_move(std::string_view text) const override {
    if (text.size() != 1 || text[0] < '1' || text[0] > '7')
      throw InputError("a move is a column from 1 to 7");
    const auto move = static_cast<Move>(text[0] - '1');
    if (outcome()) throw InputError("the game is over");
    if (!is_legal(move)) throw InputError("the column is full");
    return move;
  }

  std::optional<Piece> piece_at(int cell) const override {
    if (board_.empty() & bit_of(cell)) return std::nullopt;
    const Side side = board_.mine & bit_of(cell) ? to_move() : other(to_move());
    return Piece{side, "disc", side == Side::kFirst ? 'X' : 'O'};
  }

  MoveCells cells_of(Move move) const override {
    return {std::nullopt, cell_of(board_.landing(number_of(move)))};
  }

 private:
  Board board_;
  std::array<char, kGrid.cells()> columns_{};
  std::size_t played_ = 0;
};

// Discs and threats. Who gets a threat's cell in the end turns on its row and on who began, so both
// are shown too. The policy has a logit for each cell, and a move takes the one where it lands.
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
        kBottomRow * 0b010101,
        board.to_move() == Side::kFirst ? kAllCells : 0,
        kAllCells,
    };
    for (int cell = 0; cell < kGrid.cells(); ++cell) {
      float* features = &out[kGrid.transform(cell, symmetry) * kPlanes];
      const Bits bit = bit_of(cell);
      for (int plane = 0; plane < kPlanes; ++plane) features[plane] = (planes[plane] & bit) != 0;
    }
  }

  MoveSlots slots(const State& state, Move move, Symmetry symmetry) const override {
    return single_slot(kGrid.transform(*state.cells_of(move).to, symmetry));
  }

 private:
  static constexpr int kPlanes = 8;
};

class Connect4 final : public Game {
 public:
  Connect4()
      : Game({.name = "connect4",
              .grid = kGrid,
              .side_names = {"black", "white"},
              .column_labels = "1234567",
              .row_numbers = GameTraits::RowNumbers::kNone,
              .most_legal_moves = kGrid.columns,
              .opening_moves = 4}) {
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

  // A row of a suite is a set's name, the columns played, and each column's exact score or "-".
  bool is_suite(std::string_view first_line) const override {
    const std::vector<std::string_view> fields = split(first_line, kSeparators);
    return fields.size() == kFields && !is_digit(fields[0][0]);
  }

  std::optional<Puzzle> read_puzzle(std::string_view line) const override {
    const std::vector<std::string_view> fields = split(line, kSeparators);
    if (fields.size() != kFields) throw InputError("expected a set, the moves and seven scores");
    if (lower(fields[1]) == "moves") return std::nullopt;
    Puzzle puzzle{std::string(fields[0]), start(fields[1])};
    int best = -1;
    MoveList moves;
    puzzle.state->legal_moves(moves);
    for (const Move move : moves) {
      const std::optional<int> score = parse_number<int>(fields[2 + number_of(move)]);
      if (!score) throw InputError("column {} has no score", number_of(move) + 1);
      const int outcome = std::clamp(*score, -1, 1);
      if (outcome > best) puzzle.correct_moves.clear();
      best = std::max(best, outcome);
      if (outcome == best) puzzle.correct_moves.push_back(move);
    }
    return puzzle;
  }

 private:
  static constexpr std::string_view kSeparators = " \t,;\"";
  static constexpr std::size_t kFields = 2 + kGrid.columns;
};

}  // namespace

void add_to(Catalog& catalog) { catalog.add_game(std::make_shared<Connect4>()); }

}  // namespace ludus::connect4
