#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/model/model.h"

// Other programs' networks, which become models as they are read.
namespace ludus {

// "katago" or "leela-zero", with or without gzip, "onnx", or "stockfish", which is only
// known so that it can be refused by name; nothing for any other file.
std::optional<std::string_view> foreign_format(std::string_view bytes);

// These two need a file of a foreign format, and throw InputError. The game is the one that the
// network is read for unless another is asked for.
std::string game_of_foreign(std::string_view bytes);
Model import_model(std::string_view bytes, const Game& game);

}  // namespace ludus
