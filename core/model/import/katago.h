#pragma once

#include <string_view>

#include "core/model/model.h"

namespace ludus::katago {

// The encoding that a game must have for these networks.
constexpr std::string_view kEncoding = "katago";
constexpr int kPlanes = 22;
constexpr int kOwnNumbers = 19;
// KataGo applies these factors in code of its own. Here they follow its numbers as inputs, so that
// one graph of plain operations serves every board size.
constexpr int kSizeFactor = 19;
constexpr int kSquaredSizeFactor = 20;
constexpr int kShareOfOnePoint = 21;
constexpr int kAlwaysHasResult = 22;
constexpr int kNumbers = 23;

// Reads a convolutional network of versions 8 to 16, with its weights as text or as binary. Throws
// InputError.
Model read(std::string_view bytes, const Game& game);

}  // namespace ludus::katago
