#include "core/model/import/foreign.h"
#include "core/players/net_player.h"
#include "games/catalog.h"
#include "tests/fuzz/fuzz.h"

void fuzz(std::string_view bytes) {
  using namespace ludus;
  const std::string name = game_of_model(bytes);
  // KataGo's networks play every size, and a small board is quick.
  const Game& game = shipped_games().game(foreign_format(bytes) == "katago" ? "go5" : name);
  NetPlayer player({std::make_shared<const Model>(Model::read(bytes, game)), {}},
                   {.limits = {.visits = 2}});
  const auto start = game.start("");
  require(start->is_legal(player.decide_one(*start).move()), "a model that loads plays");
}
