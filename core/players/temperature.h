#pragma once

#include "core/players/player_spec.h"
#include "core/util/random.h"

namespace ludus {

// How freely a player chooses among the moves that it has considered. With 0 it plays its best.
// A weak level errs by this as people do, with a move that looks plausible.
struct Temperature {
  static constexpr double kHighest = 10;

  double usual = 0;
  double opening = 0;  // For the first few moves of a game, if it is higher.

  // The keys temperature and opening_temperature.
  static Temperature take(PlayerSpec& spec);
  double at(const Line* line) const;
};

// How many of the best moves a search must score, so that one can be drawn at this temperature.
int lines_to_draw_from(double temperature);

// Puts a move first that is drawn by its weight to the power of one over the temperature. The
// weight is its visits, its odds of winning by its score, or else its prior.
void draw_move(double temperature, Rng& rng, Analysis& analysis);

PlayerFactory with_temperature(Temperature temperature, PlayerFactory players);

}  // namespace ludus
