#include "core/cluster/model_fetcher.h"

#include "core/util/error.h"
#include "core/util/log.h"

namespace ludus {

ModelFetcher::ModelFetcher(Registry& registry, const Game& game, Monitor& monitor)
    : registry_(registry),
      game_(game),
      refusals_(monitor.counter("unreadable_models_total",
                                "Models in the registry that this role could not read")) {}

ModelFetcher::Fetched ModelFetcher::fetch(const v1::Candidate& candidate) {
  if (refused_.contains(candidate.id())) return {.problem = known_problem(candidate)};
  const bool present = registry_.has_model(candidate.id());
  std::optional<std::string> bytes = present ? registry_.model(candidate.id()) : std::nullopt;
  if (!bytes && present && registry_.has_model(candidate.id())) {
    // The learner notices that the model is missing, and uploads an intact copy.
    registry_.drop_model(candidate.id());
    Fetched refusal = refuse(candidate, "it does not match its hash");
    refused_.erase(candidate.id());
    return refusal;
  }
  if (!bytes)
    return {.problem = fmt::format("the model of step {} is not in Redis", candidate.step())};
  try {
    auto model = std::make_shared<const Model>(Model::parse(*bytes, game_));
    has_read_one_ = true;
    return {std::move(model), std::move(*bytes)};
  } catch (const InputError& error) {
    if (!has_read_one_ && is_for_another_game(*bytes))
      throw InputError("the registry: {}", error.what());
    return refuse(candidate, error.what());
  }
}

std::string ModelFetcher::known_problem(const v1::Candidate& candidate) const {
  const auto known = refused_.find(candidate.id());
  return known == refused_.end() ? "" : known->second;
}

ModelFetcher::Fetched ModelFetcher::refuse(const v1::Candidate& candidate, std::string_view cause) {
  constexpr std::size_t kMostRemembered = 1000;
  if (refused_.size() == kMostRemembered) refused_.clear();
  const std::string& problem = refused_[candidate.id()] =
      fmt::format("the model of step {} cannot be read: {}", candidate.step(), cause);
  log::warn("{}", problem);
  refusals_.Increment();
  return {.problem = problem};
}

bool ModelFetcher::is_for_another_game(std::string_view bytes) const {
  try {
    return game_of_model(bytes) != game_.name();
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace ludus
