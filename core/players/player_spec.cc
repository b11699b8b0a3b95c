#include "core/players/player_spec.h"

#include <map>

#include "core/players/net_player.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

// The parts of a player's description. Each key is taken once, and any left over is a mistake.
class Spec {
 public:
  explicit Spec(std::string_view text) {
    // Keys are read from the end, so that a file name may hold commas.
    for (std::size_t comma = text.rfind(','); comma != std::string_view::npos;
         comma = text.rfind(',')) {
      const std::string_view pair = text.substr(comma + 1);
      const std::size_t equals = pair.find('=');
      if (equals == std::string_view::npos) break;
      keys_.emplace(trim(pair.substr(0, equals)), trim(pair.substr(equals + 1)));
      text = text.substr(0, comma);
    }
    const std::size_t colon = text.find(':');
    kind = text.substr(0, colon);
    if (colon != std::string_view::npos) argument = text.substr(colon + 1);
  }

  std::optional<std::string> take(const std::string& key) {
    asked_.push_back(key);
    auto entry = keys_.extract(key);
    return entry ? std::optional(entry.mapped()) : std::nullopt;
  }

  std::optional<int> take_number(const std::string& key, int min, int max) {
    const std::optional<std::string> text = take(key);
    if (!text) return std::nullopt;
    const std::optional<int> number = parse_number<int>(*text);
    if (!number || *number < min || *number > max) {
      throw InputError("{} must be a whole number from {} to {}, not {}", key, min, max,
                       quote(*text));
    }
    return number;
  }

  void expect_no_more() const {
    if (keys_.empty()) return;
    throw InputError("a {} player has no key {}; it takes {}", kind, quote(keys_.begin()->first),
                     asked_.empty() ? "none" : join(asked_, ", "));
  }

  std::string kind;
  std::string argument;

 private:
  std::map<std::string, std::string> keys_;
  std::vector<std::string> asked_;
};

PlayerFactory net_factory(Spec& spec, const Game& game) {
  constexpr int kMostVisits = 1'000'000'000;
  if (spec.argument.empty())
    throw InputError("a net player needs a model: net:FILE or net:RUN_FOLDER");
  Effort effort;
  if (const auto milliseconds = spec.take_number("movetime", 1, 86'400'000))
    effort = {kMostVisits, Seconds(*milliseconds / 1000.0)};
  effort.visits = spec.take_number("visits", 0, kMostVisits).value_or(effort.visits);
  const NetworkOptions options{parse_precision(spec.take("precision").value_or("auto")),
                               spec.take_number("threads", 1, 1024).value_or(1)};
  spec.expect_no_more();
  const auto model = std::make_shared<const Model>(Model::load(spec.argument, game));
  return
      [=](std::uint64_t /*seed*/) { return std::make_unique<NetPlayer>(model, options, effort); };
}

}  // namespace

PlayerFactory parse_player(std::string_view spec, const Game& game) {
  Spec parts(spec);
  if (parts.kind == "net") return net_factory(parts, game);
  if (parts.kind != "random" || !parts.argument.empty()) {
    throw InputError("unknown player {}; the kinds are random and net:MODEL", quote(spec));
  }
  parts.expect_no_more();
  return make_random_player;
}

}  // namespace ludus
