#pragma once

#include "core/search/uct/playouts.h"
#include "games/go/position.h"

namespace ludus::go {

// Random moves with simple ko. They fill no eye, leave a seki alone, and take the vital point of a
// small eye space.
std::shared_ptr<const Playouts> make_playouts();

// For each cell, from 1 where Black always ends with it in playouts to -1 where White does.
std::vector<float> estimate_ownership(const Position& position, int playouts, std::uint64_t seed);

}  // namespace ludus::go
