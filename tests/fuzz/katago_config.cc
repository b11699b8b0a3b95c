#include "cli/protocols/katago/config.h"
#include "cli/protocols/katago/parameters.h"
#include "core/util/text.h"
#include "tests/fuzz/fuzz.h"

void fuzz(std::string_view bytes) {
  using namespace ludus;
  // A config may include any file, and the fuzzer must not wander through this machine's.
  if (contains(bytes, "@include")) return;
  Input input = Input::of_text("config", bytes);
  cli::katago::Config config;
  config.read(input, "");
  if (const auto found = config.take_rules()) {
    const std::string json = go::to_json(found->rules);
    require(go::to_json(go::Rules::parse(json)) == json, "rules read back from KataGo's JSON");
    require(go::Rules::parse(found->rules.notation()) == found->rules, "and from their notation");
  }
  cli::katago::Parameters parameters;
  for (const auto& [key, value] : config.rest()) parameters.set(key, value);
  require(parameters.limits().visits.value_or(0) >= 0, "a limit is not negative");
}
