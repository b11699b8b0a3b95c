#pragma once

#include <memory>

#include "core/game/encoding.h"

namespace ludus::chess {

// For a ResNet: pieces, attacks and recent moves from the side to move, and a policy over whole
// moves.
std::unique_ptr<Encoding> make_attack_encoding();

// The same with the material balance, before and after the captures that are pending, and the
// pieces that can be won. A small network is slow to learn these, and its value is little use
// without.
std::unique_ptr<Encoding> make_exchange_encoding();

// For the CNN + GRU + MLP network: the board from White's side, the last eight moves and nine plain
// features, with a head each for a move's origin, its destination and whether it promotes.
std::unique_ptr<Encoding> make_factored_encoding();

// The same from the side to move, with both heads in the order of the cells.
std::unique_ptr<Encoding> make_aligned_encoding();

// For an NNUE: each piece on its square.
std::unique_ptr<Encoding> make_piece_encoding();

// The same with the classical evaluation as a baseline.
std::unique_ptr<Encoding> make_hybrid_encoding();

}  // namespace ludus::chess
