#pragma once

#include <nlohmann/json.hpp>

#include "cli/protocols/engine_options.h"
#include "cli/protocols/katago/reporter.h"
#include "core/game/catalog.h"
#include "core/game/line.h"
#include "core/util/error.h"

// KataGo's JSON analysis protocol.
namespace ludus::cli::analysis {

// A query is wrong in this field.
struct FieldError : InputError {
  FieldError(std::string name, std::string_view problem)
      : InputError("{}", problem), field(std::move(name)) {}

  std::string field;
};

// What a line of input asks about one game.
struct Query {
  // A position to analyse: that after so many of the query's moves.
  struct Turn {
    int number;
    std::size_t plies;  // It exceeds `number` by the passes that stand between moves of one side.
    std::int64_t priority;
  };
  struct Warning {
    std::string field;
    std::string text;
  };

  std::string id;
  const Game* game = nullptr;
  katago::Parameters parameters{};
  Line line{};
  std::vector<Turn> turns{};
  MoveBans bans{};
  katago::Contents contents{};
  std::optional<Seconds> first_report{};
  std::optional<Seconds> report_interval{};
  std::vector<Warning> warnings{};
};

// The object must have a text under "id". Throws FieldError.
Query parse_query(const nlohmann::json& object, const Catalog& catalog,
                  const EngineOptions& options);

}  // namespace ludus::cli::analysis
