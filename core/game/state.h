#pragma once

#include <memory>
#include <span>
#include <string>

#include "core/game/types.h"

namespace ludus {

// A position, with as much of its history as the rules and encodings need. Turns need not
// alternate. Const methods are safe to call from several threads.
class State {
 public:
  virtual ~State() = default;

  virtual std::unique_ptr<State> clone() const = 0;
  // Becomes a copy of `source`, a state of the same game, reusing its own memory.
  virtual void assign(const State& source) = 0;

  virtual Side to_move() const = 0;
  // Replaces the content of `moves`. Never empty before there is an outcome. An outcome that a
  // player has to claim leaves the moves legal, because real records play on past one.
  virtual void legal_moves(MoveList& moves) const = 0;
  // The legal moves that search should consider; never empty where there are legal moves.
  virtual void search_moves(MoveList& moves) const { legal_moves(moves); }
  // Accepts any number, even one that is no move.
  virtual bool is_legal(Move move) const = 0;
  // Whether `play` takes it. An engine must follow its GUI, whose rules may allow more.
  virtual bool can_follow(Move move) const { return is_legal(move); }
  // The move must be one that it can follow.
  virtual void play(Move move) = 0;

  // The same as playing each in turn, which a game may be able to do faster.
  virtual void play_all(std::span<const Move> moves) {
    for (const Move move : moves) play(move);
  }
  virtual std::optional<Outcome> outcome() const = 0;
  // Equal for the same board with the same side to move.
  virtual std::uint64_t hash() const = 0;
  // Equal for states whose play goes on alike, whichever moves led to them, so that a search can
  // treat them as one. Nothing where earlier moves still matter.
  virtual std::optional<std::uint64_t> transposition_key() const { return std::nullopt; }

  // Text that Game::start reads back.
  virtual std::string notation() const = 0;
  virtual std::string name_of(Move move) const = 0;
  // The move as people write it, such as SAN in chess. parse_move reads both.
  virtual std::string label_of(Move move) const { return name_of(move); }
  // Gives a legal move, or throws InputError with the reason.
  virtual Move parse_move(std::string_view text) const = 0;

  virtual std::optional<Piece> piece_at(int cell) const = 0;
  virtual MoveCells cells_of(Move move) const = 0;
  // The cells to draw attention to, such as a king in check or a winning line.
  virtual std::vector<int> highlights() const { return {}; }
};

// Supplies the two copying methods from the copy constructor and assignment of `Self`.
template <typename Self>
class CopyableState : public State {
 public:
  std::unique_ptr<State> clone() const final { return std::make_unique<Self>(of(*this)); }
  void assign(const State& source) final { static_cast<Self&>(*this) = of(source); }

  // For a game's own code, which knows what its states are.
  static const Self& of(const State& state) { return static_cast<const Self&>(state); }

 private:
  CopyableState() = default;
  friend Self;
};

}  // namespace ludus
