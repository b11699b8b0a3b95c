#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "core/game/encoding.h"
#include "core/game/state.h"

namespace ludus {

struct GameTraits {
  std::string name;
  Grid grid;
  std::array<std::string_view, 2> side_names;
  std::string column_labels;  // A character for each column, from the left.
  enum class RowNumbers { kNone, kFromTop, kFromBottom } row_numbers;
  int most_legal_moves;
  int opening_moves;  // How many random moves it takes to make the games of a match differ.
};

// A test position with a known answer.
struct Puzzle {
  std::string set;  // Empty where the file names no sets.
  std::unique_ptr<State> state;
  MoveList correct_moves;
};

// The rules of one game at one board size. Thread-safe.
class Game {
 public:
  virtual ~Game() = default;

  const GameTraits& traits() const { return traits_; }
  const std::string& name() const { return traits_.name; }
  std::string_view name_of(Side side) const { return traits_.side_names[index_of(side)]; }

  const std::vector<std::unique_ptr<Encoding>>& encodings() const { return encodings_; }
  // The first encoding if `name` is empty. Throws InputError.
  const Encoding& encoding(std::string_view name) const;

  // The standard start if `position` is empty. Throws InputError.
  virtual std::unique_ptr<State> start(std::string_view position) const = 0;
  // Cuts a written sequence into its moves.
  virtual std::vector<std::string_view> split_moves(std::string_view text) const;
  // The number of move sequences of length `depth`.
  virtual std::uint64_t perft(const State& state, int depth) const;

  // Whether a file that starts with this line is a test suite.
  virtual bool is_suite(std::string_view /*first_line*/) const { return false; }
  // One line of a test suite; nothing for a heading. Throws InputError.
  virtual std::optional<Puzzle> read_puzzle(std::string_view /*line*/) const {
    return std::nullopt;
  }

 protected:
  explicit Game(GameTraits traits) : traits_(std::move(traits)) {}
  void add(std::unique_ptr<Encoding> encoding) { encodings_.push_back(std::move(encoding)); }

 private:
  GameTraits traits_;
  std::vector<std::unique_ptr<Encoding>> encodings_;
};

// The pass, if it is the only legal move.
std::optional<Move> forced_pass(const State& state);

// Plays written moves, and returns them with any forced pass that the writer left out. An
// InputError names the bad move and its number.
MoveList play_written(State& state, const std::vector<std::string_view>& moves);

// The board as lines of text, with coordinates.
std::string draw_board(const Game& game, const State& state);

}  // namespace ludus
