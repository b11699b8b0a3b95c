#include "core/players/player_spec.h"

#include <algorithm>

#include "core/inference/calibration.h"
#include "core/players/adviser.h"
#include "core/players/engines/gtp_player.h"
#include "core/players/levels.h"
#include "core/players/net_player.h"
#include "core/players/noisy_player.h"
#include "core/players/own_players.h"
#include "core/players/temperature.h"
#include "core/players/uct_player.h"
#include "core/search/uct/pattern_playouts.h"
#include "core/train/choose_device.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

std::function<Adviser()> advice_at_leaves(PlayerSpec& spec, const Game& game) {
  const std::optional<int> depth = spec.take_number("leaf_depth", 1, 6);
  if (!depth) return {};
  const PlayerFactory adviser = at_place(
      "leaf_depth", [&] { return parse_player(fmt::format("alphabeta,depth={}", *depth), game); });
  return [adviser] { return adviser_of(adviser(0)); };
}

PlayerFactory net_factory(PlayerSpec& spec, const Game& game) {
  return [net = load_net(spec, game)](std::uint64_t seed) {
    NetPlayerSettings seeded = net.settings;
    seeded.seed = seed;
    return std::make_unique<NetPlayer>(net.running, seeded);
  };
}

std::shared_ptr<const Playouts> playouts_for(const std::string& file, const Game& game) {
  if (file.empty()) return std::make_shared<Playouts>();
  if (file == "fixed" || file == "annealed")
    throw InputError("no patterns ship for {}; ludus fit patterns makes some", game.name());
  return patterns::read_playouts<patterns::PatternPlayouts>(file, game.traits().grid);
}

// A model without a policy plays inside alpha-beta, which takes other keys. So in a game that has
// such models, the model is loaded before any key is read.
void choose_search(PlayerSpec& spec, const Game& game) {
  const auto has_policy = [](const auto& encoding) { return encoding->layout().has_policy(); };
  if (spec.kind != "net" || spec.argument.empty() ||
      std::ranges::all_of(game.encodings(), has_policy))
    return;
  spec.model = std::make_shared<const Model>(Model::load(spec.argument, game));
  if (!spec.model->has_policy()) spec.kind = "alphabeta";
}

PlayerFactory factory_for(PlayerSpec& spec, const Game& game) {
  if (PlayerFactory own = own_player_of(game, spec)) return own;
  if (spec.kind == "net") return net_factory(spec, game);
  if (spec.kind == "gtp") return gtp_factory(spec, game);
  if (spec.kind == "uct")
    return uct_factory(spec, playouts_for(std::exchange(spec.argument, ""), game));
  if (spec.kind == "random") {
    spec.expect_no_argument();
    return make_random_player;
  }
  if (spec.kind == "alphabeta" || spec.kind == "solver" || spec.kind == "uci")
    throw InputError("{} has no {} player", game.name(), spec.kind);
  throw InputError(
      "unknown player {}; the kinds are random, net:MODEL, alphabeta, solver, uct, uci:COMMAND, "
      "gtp:COMMAND, and the levels {}",
      quote(spec.kind), join({kLevels.begin(), kLevels.end()}, ", "));
}

}  // namespace

NetworkOptions take_network_options(PlayerSpec& spec, const Game& game,
                                    const NetPlayerSettings& settings) {
  const bool labels = settings.search.root_owners;
  const auto precision =
      parse_choice<Precision>(spec.take("precision").value_or("auto"), "precision");
  // Only a processor has the integer precisions.
  const bool is_integer = precision == Precision::kInt8 || precision == Precision::kInt16;
  const Device device = choose_device(parse_choice<DeviceChoice>(
      spec.take("device").value_or(is_integer ? "cpu" : "auto"), "device"));
  return {.precision = precision_on(device, precision),
          .threads = spec.take_number("threads", 1, 1024).value_or(1),
          .device = device,
          .advisers = advice_at_leaves(spec, game),
          .extra = {labels || territory_of(*game.start("")) != nullptr, labels}};
}

NetSetup load_net(PlayerSpec& spec, const Game& game) {
  if (spec.argument.empty() && !spec.model)
    throw InputError("a net player needs a model: net:FILE or net:RUN_FOLDER");
  // The keys are checked before the slow loading, and read again with the model's own defaults.
  PlayerSpec again = spec;
  const NetworkOptions options = take_network_options(spec, game, take_net_settings(spec));
  spec.expect_no_more();
  SharedModel model = spec.model;
  if (!spec.argument.empty())
    model = ready_to_play(model ? *model : Model::load(spec.argument, game), options.precision,
                          spec.argument);
  return {{model, options}, take_net_settings(again, net_search::usual_parameters(*model))};
}

PlayerSpec::PlayerSpec(std::string_view text, Keys hints) : hints_(std::move(hints)) {
  stand_for(text);
}

void PlayerSpec::stand_for(std::string_view text) {
  // Keys are read from the end, so that a file name may hold commas.
  for (std::size_t comma = text.rfind(','); comma != std::string_view::npos;
       comma = text.rfind(',')) {
    const std::string_view pair = text.substr(comma + 1);
    const std::size_t equals = pair.find('=');
    // A command may hold commas too, inside quotes.
    if (equals == std::string_view::npos || std::ranges::count(pair, '"') % 2 == 1 ||
        std::ranges::count(pair, '\'') % 2 == 1)
      break;
    keys_.emplace(trim(pair.substr(0, equals)), trim(pair.substr(equals + 1)));
    text = text.substr(0, comma);
  }
  const std::size_t colon = text.find(':');
  kind = text.substr(0, colon);
  argument = colon == std::string_view::npos ? "" : text.substr(colon + 1);
}

std::optional<std::string> PlayerSpec::take(const std::string& key) {
  asked_.push_back(key);
  auto entry = keys_.contains(key) ? keys_.extract(key) : hints_.extract(key);
  return entry ? std::optional(entry.mapped()) : std::nullopt;
}

std::optional<int> PlayerSpec::take_number(const std::string& key, int min, int max) {
  const std::optional<std::string> text = take(key);
  if (!text) return std::nullopt;
  const std::optional<int> number = parse_number<int>(*text);
  if (!number || *number < min || *number > max)
    throw InputError("{} must be a whole number from {} to {}, not {}", key, min, max,
                     quote(*text));
  return number;
}

std::optional<double> PlayerSpec::take_real(const std::string& key, double min, double max) {
  const std::optional<std::string> text = take(key);
  if (!text) return std::nullopt;
  const std::optional<double> number = parse_number<double>(*text);
  if (!number || *number < min || *number > max)
    throw InputError("{} must be a number from {} to {}, not {}", key, min, max, quote(*text));
  return number;
}

std::optional<bool> PlayerSpec::take_flag(const std::string& key) {
  const std::optional<std::string> text = take(key);
  if (!text) return std::nullopt;
  if (text != "true" && text != "false" && text != "1" && text != "0")
    throw InputError("{} must be true or false, not {}", key, quote(*text));
  return text == "true" || text == "1";
}

PlayerSpec::Keys PlayerSpec::take_all(const std::string& prefix) {
  asked_.push_back(prefix + "NAME");
  Keys taken;
  for (const auto& [key, value] : keys_) {
    if (key.starts_with(prefix)) taken[key.substr(prefix.size())] = value;
  }
  std::erase_if(keys_, [&](const auto& entry) { return entry.first.starts_with(prefix); });
  return taken;
}

Limits PlayerSpec::take_limits() {
  Limits limits{take_number("visits", 0, 2'000'000'000), take_number("depth", 1, 100)};
  if (const auto milliseconds = take_number("movetime", 1, 86'400'000))
    limits.time = Seconds(*milliseconds / 1000.0);
  return limits;
}

void PlayerSpec::expect_no_argument() const {
  if (!argument.empty()) throw InputError("a {} player takes nothing after a colon", kind);
}

void PlayerSpec::expect_no_more() const {
  if (keys_.empty()) return;
  throw InputError("a {} player has no key {}; it takes {}", kind, quote(keys_.begin()->first),
                   asked_.empty() ? "none" : join(asked_, ", "));
}

PlayerFactory parse_player(std::string_view text, const Game& game, PlayerSpec::Keys hints) {
  PlayerSpec spec(text, std::move(hints));
  expand_level(game, spec);
  choose_search(spec, game);
  if (const std::optional<std::string> level = spec.take("level"))
    set_level(level_named(*level), game, spec);
  const Temperature temperature = Temperature::take(spec);
  const std::optional<int> random_percent = spec.take_number("random", 0, 100);
  PlayerFactory factory = with_temperature(temperature, factory_for(spec, game));
  spec.expect_no_more();
  return random_percent ? with_random_moves(*random_percent / 100.0, factory) : factory;
}

PlayerFactory player_of(std::shared_ptr<const Model> model, PlayerSpec::Keys hints) {
  PlayerSpec spec(model->has_policy() ? "net" : "alphabeta", std::move(hints));
  spec.model = std::move(model);
  return factory_for(spec, *spec.model->game);
}

}  // namespace ludus
