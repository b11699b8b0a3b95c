#include "core/game/catalog.h"

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

const Game& Catalog::add_game(std::shared_ptr<const Game> game) {
  return *games_.emplace_back(std::move(game));
}

void Catalog::add_format(std::shared_ptr<const RecordFormat> format) {
  formats_.push_back(std::move(format));
}

const Game& Catalog::game(std::string_view name) const {
  for (const auto& game : games_) {
    if (game->name() == name) return *game;
  }
  std::vector<std::string> names;
  names.reserve(games_.size());
  for (const auto& game : games_) names.push_back(game->name());
  throw InputError("unknown game {}; the games are {}", quote(name), join(names, ", "));
}

}  // namespace ludus
