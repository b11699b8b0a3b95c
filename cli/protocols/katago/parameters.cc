#include "cli/protocols/katago/parameters.h"

#include <algorithm>
#include <array>

#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli::katago {
namespace {

// What KataGo has for no limit.
constexpr double kMostVisits = 1LL << 50;
constexpr double kMostSeconds = 1e20;

struct Number {
  std::string_view name;
  double least;
  double most;
  bool is_whole;
};

constexpr auto kNumbers = std::to_array<Number>({{"maxVisits", 1, kMostVisits, true},
                                                 {"maxPlayouts", 1, kMostVisits, true},
                                                 {"maxTime", 0, kMostSeconds, false},
                                                 {"numSearchThreads", 1, 4096, true},
                                                 {"analysisPVLen", 1, 1000, true},
                                                 {"cpuctExploration", 0, 10, false},
                                                 {"fpuReductionMax", 0, 2, false},
                                                 {"nnPolicyTemperature", 0.01, 5, false}});

// Features that Ludus lacks, each with the value that turns it off.
struct Lack {
  std::string_view name;
  std::string_view off;
};

constexpr auto kLacks = std::to_array<Lack>({{"playoutDoublingAdvantage", "0"},
                                             {"dynamicPlayoutDoublingAdvantageCapPerOppLead", "0"},
                                             {"wideRootNoise", "0"},
                                             {"analysisWideRootNoise", "0"},
                                             {"rootPolicyTemperature", "1"},
                                             {"rootNumSymmetriesToSample", "1"},
                                             {"chosenMoveTemperature", "0"},
                                             {"chosenMoveTemperatureEarly", "0"},
                                             {"rootNoiseEnabled", "false"},
                                             {"rootSymmetryPruning", "false"},
                                             {"antiMirror", "false"},
                                             {"genmoveAntiMirror", "false"},
                                             {"ignorePreRootHistory", "false"},
                                             {"analysisIgnorePreRootHistory", "false"},
                                             {"ponderingEnabled", "false"},
                                             {"humanSLProfile", ""}});

constexpr std::string_view kViewpointName = "reportAnalysisWinratesAs";
constexpr std::array<std::string_view, 3> kViewpoints = {"SIDETOMOVE", "BLACK", "WHITE"};

Viewpoint parse_viewpoint(std::string_view text) {
  const std::string word = lower(text);
  if (word == "black" || word == "b") return Viewpoint::kBlack;
  if (word == "white" || word == "w") return Viewpoint::kWhite;
  if (word == "sidetomove") return Viewpoint::kSideToMove;
  throw InputError("{} must be BLACK, WHITE or SIDETOMOVE, not {}", kViewpointName, quote(text));
}

double parse(const Number& kind, std::string_view text) {
  const std::optional<double> value = parse_number<double>(text);
  if (!value || *value < kind.least || (kind.is_whole && *value != std::floor(*value)) ||
      (*value > kind.most && kind.most < kMostVisits)) {
    throw InputError("{} must be a {}number from {} to {}, not {}", kind.name,
                     kind.is_whole ? "whole " : "", kind.least, kind.most, quote(text));
  }
  return std::min(*value, kind.most);
}

}  // namespace

std::vector<std::string> Parameters::names() {
  std::vector<std::string> all = {std::string(kViewpointName)};
  for (const Number& each : kNumbers) all.emplace_back(each.name);
  for (const Lack& each : kLacks) all.emplace_back(each.name);
  return all;
}

bool Parameters::set(const std::string& name, std::string_view text) {
  if (name == kViewpointName) {
    viewpoint_ = parse_viewpoint(text);
    return true;
  }
  const std::string key = name == "numSearchThreadsPerAnalysisThread" ? "numSearchThreads" : name;
  if (const auto* kind = std::ranges::find(kNumbers, key, &Number::name); kind != kNumbers.end()) {
    numbers_[key] = parse(*kind, text);
    return true;
  }
  const auto* lack = std::ranges::find(kLacks, name, &Lack::name);
  const std::optional<double> value = parse_number<double>(text);
  return lack != kLacks.end() &&
         (lower(text) == lack->off || (value && value == parse_number<double>(lack->off)));
}

std::string Parameters::get(const std::string& name, const SearchParameters& usual,
                            int usual_threads) const {
  if (name == kViewpointName) return std::string(kViewpoints[static_cast<int>(viewpoint_)]);
  if (const auto* lack = std::ranges::find(kLacks, name, &Lack::name); lack != kLacks.end())
    return std::string(lack->off);
  const auto* kind = std::ranges::find(kNumbers, name, &Number::name);
  if (kind == kNumbers.end()) throw InputError("Ludus has no parameter {}", quote(name));
  const std::map<std::string, double> unset = {
      {"numSearchThreads", usual_threads},
      {"analysisPVLen", longest_line()},
      {"cpuctExploration", usual.exploration},
      {"fpuReductionMax", usual.fpu_reduction},
      {"nnPolicyTemperature", std::max(1.0F, usual.policy_temperature)}};
  const double value = number(name).value_or(unset.contains(name) ? unset.at(name) : kind->most);
  return kind->is_whole ? fmt::format("{:.0f}", value) : fmt::format("{:g}", value);
}

std::optional<double> Parameters::number(const std::string& name) const {
  const auto found = numbers_.find(name);
  return found == numbers_.end() ? std::nullopt : std::optional(found->second);
}

Limits Parameters::limits() const {
  Limits limits;
  for (const char* name : {"maxVisits", "maxPlayouts"}) {
    // KataGo counts the evaluation of the position itself as a visit.
    if (const std::optional<double> visits = number(name))
      limits = limits.with({.visits = static_cast<std::int64_t>(std::min(*visits, 2e9)) - 1}, {});
  }
  if (const std::optional<double> seconds = number("maxTime"); seconds && *seconds < 1e8)
    limits.time = Seconds(*seconds);
  return limits;
}

Tuning Parameters::tuning() const {
  return {number("cpuctExploration"), number("fpuReductionMax"), number("nnPolicyTemperature")};
}

// KataGo's many threads fill a GPU's batches. On a processor, more threads than cores only blur.
std::optional<int> Parameters::threads(int searches_at_once) const {
  const std::optional<double> each = number("numSearchThreads");
  if (!each) return std::nullopt;
  return std::min(static_cast<int>(*each) * searches_at_once, usable_cores());
}

int Parameters::longest_line() const {
  constexpr int kUsualLength = 15;
  return static_cast<int>(number("analysisPVLen").value_or(kUsualLength));
}

}  // namespace ludus::cli::katago
