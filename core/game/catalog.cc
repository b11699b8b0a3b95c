#include "core/game/catalog.h"

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

std::string_view family_of(std::string_view name) {
  return name.substr(0, name.find_last_not_of("0123456789") + 1);
}

// A game's board sizes are given as a range: "chess, go5 to go19".
std::string list_of(const std::vector<std::shared_ptr<const Game>>& games) {
  std::vector<std::string> parts;
  std::string_view first;
  for (const auto& game : games) {
    if (parts.empty() || family_of(game->name()) != family_of(first)) {
      first = game->name();
      parts.push_back(game->name());
    } else {
      parts.back() = fmt::format("{} to {}", first, game->name());
    }
  }
  return join(parts, ", ");
}

}  // namespace

const Game& Catalog::add_game(std::shared_ptr<const Game> game) {
  return *games_.emplace_back(std::move(game));
}

void Catalog::add_format(std::shared_ptr<const RecordFormat> format) {
  formats_.push_back(std::move(format));
}

const Game* Catalog::find(std::string_view name) const {
  for (const auto& game : games_) {
    if (game->name() == name) return game.get();
  }
  return nullptr;
}

const Game& Catalog::game(std::string_view name) const {
  if (const Game* found = find(name)) return *found;
  throw InputError("unknown game {}; the games are {}", quote(name), list_of(games_));
}

}  // namespace ludus
