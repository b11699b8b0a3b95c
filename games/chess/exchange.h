#pragma once

#include "games/chess/board.h"

namespace ludus::chess {

// The encoding "exchanges" shows these to networks, so they never change.
constexpr std::array<int, 6> kWorth = {100, 320, 330, 500, 950, 20'000};

// What the opponent gains by starting an exchange on a piece other than a king, if that pays.
int at_risk(const Board& board, Square square);

// What a legal move captures, and gains by promoting.
inline int material_gain(const Board& board, Move move) {
  const std::optional<Kind> victim = board.captured_by(move);
  return (victim ? kWorth[*victim] : 0) + kWorth[promotion_of(move)] - kWorth[kPawn];
}

// The same once both sides have captured on its square for as long as it pays. It ignores pins.
int static_exchange(const Board& board, Move move);
// Whether that is at least `least`, which often shows without playing the exchange out.
bool exchange_gains(const Board& board, Move move, int least);

}  // namespace ludus::chess
