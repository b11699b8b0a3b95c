#pragma once

#include "core/model/model.h"

// All calls throw InputError.
namespace ludus::onnx_import {

// The file with the tensors inside that it keeps in other files, which must be in its folder.
std::string self_contained(std::string bytes, const Path& folder);

// The game that the file's metadata names.
std::string game_of(std::string_view bytes);

// The encoding is the one that the metadata names, or else the game's first that fits the inputs.
Model read(std::string_view bytes, const Game& game);

}  // namespace ludus::onnx_import
