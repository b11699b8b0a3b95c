#pragma once

namespace ludus {

// How games are held out. Models name the rule that they were trained under, so what a number means
// never changes.
enum class SplitRule {
  kExactMoves = 1,
  // Rotated and mirrored copies of a game stay together, and so do shortened copies of a record.
  kLikeGames = 2,
};

}  // namespace ludus
