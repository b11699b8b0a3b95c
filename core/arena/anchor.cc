#include "core/arena/anchor.h"

#include "core/players/player_spec.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

Anchor Anchor::parse(std::string_view text, const Game& game) {
  constexpr double kLargestRating = 20'000;
  const std::size_t at = text.rfind(" @");
  const std::optional<double> elo =
      at == std::string_view::npos ? std::nullopt : parse_number<double>(trim(text.substr(at + 2)));
  const std::string player(elo ? trim(text.substr(0, at)) : text);
  return at_place("gate.anchors", [&] {
    if (elo && std::abs(*elo) > kLargestRating)
      throw InputError("the rating of {0} must be from -{1} to {1}", quote(player), kLargestRating);
    // An anchor's rating was measured on a processor, and must not depend on the machine.
    return Anchor{player, elo, parse_player(player, game, {{"device", "cpu"}})};
  });
}

}  // namespace ludus
