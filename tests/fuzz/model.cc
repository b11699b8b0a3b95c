#include "core/players/net_player.h"
#include "games/catalog.h"
#include "tests/fuzz/fuzz.h"

void fuzz(std::string_view bytes) {
  using namespace ludus;
  const Game& game = shipped_games().game(game_of_model(bytes));
  NetPlayer player(std::make_shared<const Model>(Model::parse(bytes, game)), {},
                   {.limits = {.visits = 2}});
  const auto start = game.start("");
  require(start->is_legal(player.decide_one(*start).move()), "a model that loads plays");
}
