#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/game/encoding.h"
#include "core/game/state.h"
#include "core/util/random.h"

namespace ludus {

using Levels = std::array<std::string_view, 6>;
constexpr Levels kLevels = {"beginner", "easy", "medium", "hard", "expert", "full"};
constexpr Levels kUctLevels = {"uct,visits=15",
                               "uct,visits=50",
                               "uct,visits=500",
                               "uct,visits=5000",
                               "uct,visits=20000,movetime=1000",
                               "uct"};

struct GameTraits {
  std::string name;
  Grid grid;
  std::array<std::string_view, 2> side_names;
  std::string column_labels;  // A character for each column, from the left.
  enum class RowNumbers { kNone, kFromTop, kFromBottom } row_numbers;
  int most_legal_moves;
  int opening_moves;  // How many random moves it takes to make the games of a match differ.
  Levels levels = kUctLevels;  // The players that kLevels stand for.
  // Whether its players write a game as one word, which transcripts then follow.
  bool joins_moves = false;
  // How many first moves tell most recorded games apart. They decide whether a game is held out, so
  // the number never changes.
  int signature_moves = 12;
  // The values of SGF's GM that name it, in lower case. Go has a reader of its own instead.
  std::vector<std::string_view> sgf_names{};
  // Games whose names are this and a number differ only in size, and can share a model.
  std::string_view family{};
};

// A test position with a known answer.
struct TestPosition {
  std::string set;  // Empty where the file names no sets.
  std::unique_ptr<State> state;
  // If it is empty, every move that keeps the sign of the score is correct.
  MoveList correct_moves;
  std::optional<int> score{};  // Exact, in the game's own terms.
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
  // A random start position from among those that people play, such as with another komi.
  virtual std::string varied_start(Rng& /*rng*/) const { return ""; }
  // Cuts a written sequence into its moves.
  virtual std::vector<std::string_view> split_moves(std::string_view text) const;
  // The number of move sequences of length `depth`.
  virtual std::uint64_t perft(const State& state, int depth) const;

  // Whether a file that starts with this line is a test suite.
  virtual bool is_suite(std::string_view /*first_line*/) const { return false; }
  // One line of a test suite; nothing for a heading. Throws InputError.
  virtual std::optional<TestPosition> read_test_position(std::string_view /*line*/) const {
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
