#include "cli/protocols/engine_options.h"

#include <algorithm>
#include <array>

#include "cli/command.h"
#include "core/model/model.h"
#include "core/records/sources.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

using Config = std::map<std::string, std::string>;

void read_assignment(std::string_view text, Config& config) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) throw InputError("{} is not KEY = VALUE", quote(text));
  config[std::string(trim(text.substr(0, equals)))] = trim(text.substr(equals + 1));
}

// Takes the keys that it knows out of the config.
class ConfigReader {
 public:
  explicit ConfigReader(Config& config) : config_(config) {}

  std::optional<std::string> text(const std::string& key) {
    auto entry = config_.extract(key);
    return entry && !entry.mapped().empty() ? std::optional(entry.mapped()) : std::nullopt;
  }

  std::optional<double> number(const std::string& key, double least, double most) {
    const std::optional<std::string> value = text(key);
    if (!value) return std::nullopt;
    const std::optional<double> parsed = parse_number<double>(*value);
    if (!parsed || *parsed < least)
      throw InputError("{} must be a number from {} up, not {}", key, least, quote(*value));
    return std::min(*parsed, most);
  }

 private:
  Config& config_;
};

void read_limits(ConfigReader& config, Limits& limits) {
  for (const char* key : {"maxVisits", "maxPlayouts"}) {
    // KataGo counts the evaluation of the position itself as a visit.
    if (const auto visits = config.number(key, 1, INT32_MAX))
      limits = limits.with({.visits = static_cast<std::int64_t>(*visits) - 1}, {});
  }
  if (const auto seconds = config.number("maxTime", 0, 1e8)) limits.time = Seconds(*seconds);
}

// The config gives its threads to each of so many searches.
void read_player_keys(ConfigReader& config, int searches, PlayerSpec::Keys& hints) {
  // KataGo's many threads fill a GPU's batches. On a CPU, more threads than cores only blur.
  for (const char* key : {"numSearchThreadsPerAnalysisThread", "numSearchThreads"}) {
    if (const auto threads = config.number(key, 1, usable_cores())) {
      hints["threads"] =
          std::to_string(std::min(static_cast<int>(*threads) * searches, usable_cores()));
    }
  }
  for (const auto& [key, own] : {std::pair("cpuctExploration", "exploration"),
                                 {"fpuReductionMax", "fpu_reduction"},
                                 {"nnPolicyTemperature", "policy_temperature"}}) {
    if (const auto value = config.text(key)) hints[own] = *value;
  }
  if (const auto threshold = config.number("resignThreshold", -1, 0))
    hints["resign"] = std::to_string(std::abs(*threshold));
  if (lower(config.text("allowResignation").value_or("")) == "false") hints["resign"] = "1";
}

}  // namespace

std::string EngineOptions::player_for(const Game& game) const {
  if (!player.empty()) return player;
  const std::optional<std::string> shipped = shipped_model_for(game);
  return shipped ? "net:" + *shipped : "full";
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
  Config config;
  for (const std::string& file : configs) {
    for_each_file(file, [&](Input& input) {
      input.for_each_line(
          [&](std::string_view line) { read_assignment(line.substr(0, line.find('#')), config); });
    });
  }
  for (const std::string& list : overrides) {
    for (const std::string_view assignment : split(list, ",")) read_assignment(assignment, config);
  }

  EngineOptions options{model.empty() ? player : "net:" + model};
  ConfigReader reader(config);
  read_limits(reader, options.limits);
  const std::optional<double> searches = reader.number("numAnalysisThreads", 1, 64);
  if (searches) options.queries_at_once = static_cast<int>(*searches);
  read_player_keys(reader, static_cast<int>(searches.value_or(1)), options.hints);
  if (const auto rules = reader.text("rules")) options.rules = go::Rules::parse(*rules);
  if (const auto side = reader.text("reportAnalysisWinratesAs"))
    options.viewpoint = parse_viewpoint(*side);
  if (const auto length = reader.number("analysisPVLen", 1, 1000))
    options.longest_line = static_cast<int>(*length);

  std::vector<std::string> unused;
  for (const auto& [key, value] : config) unused.push_back(key);
  if (!unused.empty())
    log::warn("these keys of the config have no effect: {}", printable(join(unused, ", ")));
  return options;
}

void respell_katago_flags(std::vector<std::string>& words) {
  static constexpr std::array kFlags = {"-model", "-config", "-override-config", "-human-model"};
  if (words[0] != "gtp" && words[0] != "analysis") return;
  for (std::string& word : words) {
    if (std::ranges::count(kFlags, word) > 0) word.insert(0, "-");
  }
}

}  // namespace ludus::cli
