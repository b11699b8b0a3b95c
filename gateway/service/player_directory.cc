#include "gateway/service/player_directory.h"

#include "core/game/territory.h"
#include "core/players/levels.h"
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
  int review_visits;
};

constexpr std::array<Classical, 5> kClassical = {{
    {"alphabeta", "Alpha-beta", 8, true, 30'000},
    {"solver", "Solver", 32, false, 300'000},
    {"uct:annealed", "Playouts with patterns", 8, true, 500},
    {"uct", "Random playouts", 8, true, 500},
    {"random", "Random moves", 1, false, 0},
}};

constexpr Limits kFullTime{.time = Seconds(1)};

void add_levels(std::string_view kind, const Game& game, ServedPlayer& player) {
  for (std::size_t level = 0; level < kLevels.size(); ++level) {
    PlayerSpec spec(kind);
    set_level(level, game, spec);
    player.info.add_levels(std::string(kLevels[level]));
    player.levels.push_back({spec.take_limits().with({}, kFullTime), Temperature::take(spec)});
  }
}

void describe_as(const Classical& kind, const Game& game, ServedPlayer& player) {
  player.weight = kind.weight;
  player.review_visits = kind.review_visits;
  if (kind.has_levels) add_levels(kind.name, game, player);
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
  describe_as(kind, game, *player);
  return player;
}

void add_tree_search(const SharedModel& model, NetworkOptions options, ServedPlayer& player) {
  const bool has_territory = territory_of(*model->game->start("")) != nullptr;
  add_levels("net", *model->game, player);
  // A review takes about as long with any network.
  constexpr double kOperationsForAPosition = 1e10;
  player.review_visits =
      static_cast<int>(std::clamp(kOperationsForAPosition / model->graph.operations(), 8.0, 400.0));
  player.model = model;
  options.extra.score = has_territory;
  const RunningModel running(model, options);
  player.evaluators = running.evaluator->connect(options.threads);
  player.search = net_search::usual_parameters(*model);
  player.ownership = running.ownership;
}

void add_alphabeta(const SharedModel& nnue, ServedPlayer& player) {
  player.classical = player_of(nnue, {{"hash", "16"}});
  describe_as(kClassical.front(), *nnue->game, player);
}

auto named(std::vector<SharedServedPlayer>& players, std::string_view name) {
  return std::ranges::find(players, name,
                           [](const auto& each) -> std::string_view { return each->info.name(); });
}

}  // namespace

Level ServedPlayer::level_at(std::string_view name) const {
  const std::size_t level = level_named(name);
  return levels.empty() ? Level{kFullTime} : levels[level];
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
