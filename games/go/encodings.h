#pragma once

#include "core/game/encoding.h"

namespace ludus::go {

// Stones, liberties, ko, ladders, eyes, settled areas, recent moves and komi.
std::unique_ptr<Encoding> make_rich_encoding(int size);

// The board as it stands, and whether Black is to move. It is the cheapest to compute.
std::unique_ptr<Encoding> make_stones_encoding(int size);

// AlphaGo Zero's 17 planes: eight boards for each side, and whether Black is to move.
std::unique_ptr<Encoding> make_classic_encoding(int size);

// Those, and an 18th plane for whether White is to move.
std::unique_ptr<Encoding> make_leela_zero_encoding(int size);

// The inputs of KataGo's networks from version 8 on: 22 planes, and numbers for komi and the rules.
std::unique_ptr<Encoding> make_katago_encoding(int size);

}  // namespace ludus::go
