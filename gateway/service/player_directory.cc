#include "gateway/service/player_directory.h"

#include "core/game/territory.h"
#include "core/players/net_player.h"
#include "core/players/net_search.h"
#include "core/players/player_spec.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "gateway/service/status.h"

namespace ludus {
namespace {

struct Classical {
  std::string_view name;
  std::string_view description;
  int weight;  // They have a thread and a table each, and share no batches.
  bool has_levels;
};

constexpr std::array<Classical, 5> kClassical = {{
    {"alphabeta", "Alpha-beta", 8, true},
    {"solver", "Solver", 32, false},
    {"uct:annealed", "Playouts with patterns", 8, true},
    {"uct", "Random playouts", 8, true},
    {"random", "Random moves", 1, false},
}};

constexpr Limits kFullTime{.time = Seconds(1)};
constexpr std::array<Limits, 4> kModelLevels = {
    {{.visits = 0}, {.visits = 16}, {.visits = 200}, {.time = Seconds(2)}}};
// A Go network is a strong player without any search.
constexpr std::array<Limits, 4> kGoLevels = {
    {{.visits = 0}, {.visits = 0}, {.visits = 32}, {.time = Seconds(2)}}};

void add_level(ServedPlayer& player, const Limits& limits) {
  player.info.add_levels(std::string(kLevels[player.levels.size()]));
  player.levels.push_back(limits);
}

// The game's own level where that is this kind of player.
Limits classical_level(std::string_view name, const Game& game, std::size_t level) {
  const bool playouts = name.starts_with("uct");
  PlayerSpec spec((playouts ? kUctLevels : game.traits().levels)[level]);
  return playouts || spec.kind == name ? spec.take_limits().with({}, kFullTime) : kFullTime;
}

// Null if the game has no such player.
SharedServedPlayer make_classical(const Classical& kind, const Game& game) {
  auto player = std::make_shared<ServedPlayer>();
  try {
    player->classical = parse_player(kind.name, game, {{"hash", "16"}});
  } catch (const InputError&) {
    return nullptr;
  }
  player->info.set_name(std::string(kind.name));
  player->info.set_description(std::string(kind.description));
  player->weight = kind.weight;
  for (std::size_t level = 0; kind.has_levels && level < kLevels.size(); ++level)
    add_level(*player, classical_level(kind.name, game, level));
  return player;
}

void add_tree_search(const SharedModel& model, NetworkOptions options, ServedPlayer& player) {
  const bool has_territory = territory_of(*model->game->start("")) != nullptr;
  for (const Limits& limits : has_territory ? kGoLevels : kModelLevels) add_level(player, limits);
  player.model = model;
  options.extra.score = has_territory;
  const RunningModel running(model, options);
  player.evaluators = running.evaluator->connect(options.threads);
  player.search = net_search::usual_parameters(*model);
  player.ownership = running.ownership;
}

void add_alphabeta(const SharedModel& nnue, ServedPlayer& player) {
  const Classical& kind = kClassical.front();
  player.classical = player_of(nnue, {{"hash", "16"}});
  player.weight = kind.weight;
  for (std::size_t level = 0; level < kLevels.size(); ++level)
    add_level(player, classical_level(kind.name, *nnue->game, level));
}

auto named(std::vector<SharedServedPlayer>& players, std::string_view name) {
  return std::ranges::find(players, name,
                           [](const auto& each) -> std::string_view { return each->info.name(); });
}

}  // namespace

Limits ServedPlayer::limits_at(std::string_view level) const {
  const auto* found = std::ranges::find(kLevels, level);
  if (found == kLevels.end())
    throw InputError("unknown level {}; the levels are easy, medium, hard and full", quote(level));
  return levels.empty() ? kFullTime : levels[found - kLevels.begin()];
}

PlayerDirectory::PlayerDirectory(const Catalog& catalog, NetworkOptions network)
    : network_(std::move(network)) {
  for (const auto& game : catalog.games()) {
    for (const Classical& kind : kClassical) {
      if (SharedServedPlayer player = make_classical(kind, *game))
        players_[game.get()].push_back(std::move(player));
    }
  }
}

void PlayerDirectory::serve(const SharedModel& model, const std::string& name,
                            const std::string& id) {
  auto player = std::make_shared<ServedPlayer>();
  player->info.set_name("net:" + name);
  const std::string kind = model->has_policy() ? "Network" : "NNUE";
  const bool ships = name == model->game->name() || name == model->game->name() + "-nnue";
  player->info.set_description(ships ? kind : kind + " " + name);
  model->has_policy() ? add_tree_search(model, network_, *player) : add_alphabeta(model, *player);
  v1::ModelInfo& info = player->model_info;
  info.set_id(id);
  info.set_name(name);
  info.set_game(model->game->name());
  info.set_step(model->step);
  info.set_parameters(model->parameter_count());

  const std::scoped_lock lock(mutex_);
  has_model_ = true;
  std::vector<SharedServedPlayer>& players = players_[model->game];
  if (const auto old = named(players, player->info.name()); old != players.end())
    *old = std::move(player);
  else
    players.insert(std::ranges::find_if_not(players, &ServedPlayer::is_trained), std::move(player));
}

std::vector<SharedServedPlayer> PlayerDirectory::players_of(const Game& game) const {
  const std::scoped_lock lock(mutex_);
  return players_.at(&game);
}

std::shared_ptr<const OwnershipPredictor> PlayerDirectory::ownership_for(const Game& game) const {
  return players_of(game).front()->ownership;
}

SharedServedPlayer PlayerDirectory::find(const Game& game, std::string_view name) const {
  const bool any_model = name.empty() || name == "net";
  const std::scoped_lock lock(mutex_);
  const std::vector<SharedServedPlayer>& players = players_.at(&game);
  std::vector<std::string> names;
  for (const SharedServedPlayer& each : players) {
    if (name == "net" ? each->model != nullptr : each->info.name() == name) return each;
    names.push_back(each->info.name());
  }
  if (any_model && std::ranges::any_of(players, &ServedPlayer::is_trained)) return players.front();
  if (any_model && !has_model_)
    throw StatusError(StatusCode::kUnavailable, "no model has been promoted yet");
  throw StatusError(
      StatusCode::kNotFound,
      fmt::format("this gateway has no {} for {}; it has {}",
                  any_model ? "model" : "player " + quote(name), game.name(), join(names, ", ")));
}

}  // namespace ludus
