#include "cli/protocols/analysis/query.h"
#include "cli/protocols/katago/restrictions.h"
#include "games/catalog.h"
#include "tests/fuzz/fuzz.h"

void fuzz(std::string_view bytes) {
  using namespace ludus;
  auto object = nlohmann::json::parse(bytes, nullptr, false);
  if (!object.is_object()) return;
  object["id"] = "query";
  const cli::analysis::Query query = cli::analysis::parse_query(object, shipped_games(), {});
  for (const auto& turn : query.turns)
    require(turn.plies <= query.line.moves.size(), "a turn lies within the game");
  const auto state = state_after(query.line, *query.game);
  const auto observer = cli::katago::restricted(*state, query.bans).value_or(SearchObserver());
  for (const Move move : observer.only) require(state->is_legal(move), "an allowed move is legal");
}
