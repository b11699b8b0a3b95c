#pragma once

#include <nlohmann/json.hpp>

#include "cli/protocols/engine_options.h"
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
  // One side's next move must be among these, or must not be.
  struct Restriction {
    Side side;
    bool allows;
    MoveList moves;
  };

  std::string id;
  const Game* game = nullptr;
  Line line{};
  std::vector<Turn> turns{};
  Limits limits{};
  Viewpoint viewpoint = Viewpoint::kSideToMove;
  std::vector<Restriction> restrictions{};
  std::optional<Seconds> report_interval{};
  int longest_line = 0;
  bool with_ownership = false;
  bool with_moves_ownership = false;
  bool with_policy = false;
  std::vector<std::string> unused_fields{};

  // The moves that the restrictions leave; empty if they leave all, or none.
  MoveList allowed_in(const State& state) const;
};

// The object must have a text under "id". Throws FieldError.
Query parse_query(const nlohmann::json& object, const Catalog& catalog,
                  const EngineOptions& options);

}  // namespace ludus::cli::analysis
