#include "cli/arguments/shipped_player.h"

#include "core/model/model.h"

namespace ludus::cli {

std::optional<std::string> strongest_shipped_player(const Game& game) {
  const std::optional<std::string> model = shipped_model_for(game);
  if (!model) return std::nullopt;
  return "net:" + *model + (shipped_models().contains(*model + "-nnue.safetensors") ? "-nnue" : "");
}

}  // namespace ludus::cli
