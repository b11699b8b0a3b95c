#include "core/players/levels.h"

#include <algorithm>

#include "core/game/territory.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

// docs/players.md has the ratings of the shipped models at these levels.
constexpr Levels kNetLevels = {"net,visits=0,temperature=8",
                               "net,visits=0,temperature=4",
                               "net,visits=0,temperature=2",
                               "net,visits=0,temperature=0.8",
                               "net,visits=200",
                               "net,movetime=2000"};
// A Go network is a strong player without any search, and has far more bad moves to draw from.
constexpr Levels kGoLevels = {"net,visits=0,temperature=3",
                              "net,visits=0,temperature=1.9",
                              "net,visits=0,temperature=1.2",
                              "net,visits=0,temperature=0.5",
                              "net,visits=32",
                              "net,movetime=2000"};

const Levels& levels_of(std::string_view kind, const Game& game) {
  if (kind == "uct") return kUctLevels;
  if (kind == "net") return territory_of(*game.start("")) ? kGoLevels : kNetLevels;
  if (kind == "alphabeta") return game.traits().levels;
  throw InputError("a {} player has no levels", kind);
}

// At full strength, only moves that are about as good as the best are drawn.
void vary_openings(std::size_t level, PlayerSpec& spec) {
  const bool is_full = level + 1 == kLevels.size();
  if (spec.kind == "alphabeta") spec.add_keys({{"opening_temperature", is_full ? "0.05" : "0.12"}});
  if (spec.kind == "net") spec.add_keys({{"opening_temperature", is_full ? "0.25" : "0.6"}});
}

}  // namespace

std::optional<std::size_t> find_level(std::string_view name) {
  const auto* found = std::ranges::find(kLevels, name);
  return found == kLevels.end() ? std::nullopt
                                : std::optional<std::size_t>(found - kLevels.begin());
}

std::size_t level_named(std::string_view name) {
  if (const std::optional<std::size_t> level = find_level(name)) return *level;
  throw InputError("unknown level {}; the levels are {}", quote(name),
                   join({kLevels.begin(), kLevels.end()}, ", "));
}

// Where the game's own player at a level is of another kind, this one has its usual limits.
void set_level(std::size_t level, const Game& game, PlayerSpec& spec) {
  PlayerSpec usual(levels_of(spec.kind, game)[level]);
  if (usual.kind == spec.kind) spec.add_keys(usual.take_all(""));
  vary_openings(level, spec);
}

void expand_level(const Game& game, PlayerSpec& spec) {
  const std::optional<std::size_t> level = find_level(spec.kind);
  if (!level) return;
  spec.expect_no_argument();
  spec.stand_for(game.traits().levels[*level]);
  vary_openings(*level, spec);
}

}  // namespace ludus
