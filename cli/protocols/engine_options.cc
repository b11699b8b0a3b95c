#include "cli/protocols/engine_options.h"

#include <algorithm>
#include <array>

#include "cli/command.h"
#include "cli/output.h"
#include "cli/protocols/katago/config.h"
#include "core/model/model.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "games/go/board.h"

namespace ludus::cli {
namespace {

int take_board_size(katago::Config& config, int usual) {
  const auto take = [&](const char* key, double otherwise) {
    return config.take_number(key, go::kSmallestSize, go::kLargestSize).value_or(otherwise);
  };
  const double both = take("defaultBoardSize", usual);
  const double width = take("defaultBoardXSize", both);
  if (take("defaultBoardYSize", both) != width)
    throw InputError("defaultBoardXSize and defaultBoardYSize must be equal: boards are square");
  return static_cast<int>(width);
}

void take_options(katago::Config& config, EngineOptions& options) {
  if (const std::optional<go::RulesWithKomi> rules = config.take_rules()) {
    options.rules = rules->rules;
    options.komi = rules->komi;
  }
  options.forced_komi = config.take_number("ignoreGTPAndForceKomi", -400, 400);
  options.board_size = take_board_size(config, options.board_size);
  options.lag = Seconds(config.take_number("lagBuffer", 0, 3600).value_or(0));
  if (const auto threads = config.take_number("numAnalysisThreads", 1, 16'384))
    options.analysis_threads = static_cast<int>(*threads);
  options.warns_of_fields = config.take_flag("warnUnusedFields").value_or(true);
  if (const auto threshold = config.take_number("resignThreshold", -1, 0))
    options.resign_value = std::abs(*threshold);
  if (!config.take_flag("allowResignation").value_or(true)) options.resign_value = 1;
}

}  // namespace

std::string EngineOptions::player_for(const Game& game) const {
  if (!player.empty()) return player;
  const std::optional<std::string> shipped = shipped_model_for(game);
  return shipped ? "net:" + *shipped : "full";
}

PlayerSpec::Keys EngineOptions::hints() const {
  PlayerSpec::Keys keys;
  if (resign_value) keys["resign"] = std::to_string(*resign_value);
  if (const std::optional<int> threads = parameters.threads(analysis_threads.value_or(1)))
    keys["threads"] = std::to_string(*threads);
  return keys;
}

std::string EngineOptions::models_for(const Game& game) const {
  constexpr int kMostLeavesAtOnce = 16;
  const PlayerSpec spec(player_for(game));
  const std::string name = spec.kind == "net" ? spec.argument : spec.kind;
  const Json model = {{"name", name},
                      {"internalName", Path(name).filename()},
                      {"maxBatchSize", kMostLeavesAtOnce},
                      {"usesHumanSLProfile", false},
                      {"version", 0},
                      {"usingFP16", "auto"}};
  return Json::array({model}).dump(-1, ' ', false, Json::error_handler_t::replace);
}

void EngineArguments::declare(Arguments& arguments) {
  arguments.optional("--player", player,
                     "The player to offer; otherwise the model that ships for the board, or full");
  arguments.optional("--model", model, "The same as --player net:MODEL; also -model, as in KataGo");
  arguments.repeated("--config", configs, "A config file of KataGo's; also -config");
  arguments.repeated("--override-config", overrides,
                     "KEY=VALUE,... for that config; also -override-config");
  arguments.optional("--human-model", human_model, "Is ignored; also -human-model");
}

EngineOptions EngineArguments::load() const {
  if (!player.empty() && !model.empty()) throw InputError("give --player or --model, not both");
  if (!human_model.empty()) log::warn("Ludus cannot imitate people, so it ignores -human-model");
  katago::Config config;
  for (const std::string& file : configs) config.read_file(file);
  for (const std::string& list : overrides) config.override_with(list);
  EngineOptions options{model.empty() ? player : "net:" + model};
  take_options(config, options);
  std::vector<std::string> unused;
  for (const auto& [key, value] : config.rest()) {
    if (!options.parameters.set(key, value)) unused.push_back(key);
  }
  if (!unused.empty())
    log::warn("these keys of the config have no effect: {}", printable(join(unused, ", ")));
  return options;
}

void respell_katago_flags(std::vector<std::string>& words) {
  static constexpr std::array kFlags = {"-model",
                                        "-config",
                                        "-override-config",
                                        "-human-model",
                                        "-override-version",
                                        "-analysis-threads",
                                        "-quit-without-waiting"};
  if (words[0] != "gtp" && words[0] != "analysis") return;
  for (std::string& word : words) {
    if (std::ranges::count(kFlags, word) > 0) word.insert(0, "-");
  }
}

}  // namespace ludus::cli
