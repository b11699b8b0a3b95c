// What the files of the Python module share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "core/game/catalog.h"
#include "core/game/line.h"
#include "core/util/error.h"

namespace ludus::python {

namespace nb = nanobind;
using namespace nb::literals;  // NOLINT(google-build-using-namespace)

const Catalog& catalog();

// Python's Game. The catalog owns the rules for as long as the process lives.
struct GameHandle {
  const Game* rules;
};

// Python's State: a position with the game that led to it.
struct GameState {
  GameState(const Game& rules, const std::string& position)
      : game(&rules), line{position}, state(rules.start(position)) {}
  GameState(const GameState& other)
      : game(other.game), line(other.line), state(other.state->clone()) {}
  GameState(GameState&&) = default;

  // These two throw InputError.
  void play(Move move);
  void expect_a_move(const Game& wanted) const;

  const Game* game;
  Line line;
  std::unique_ptr<State> state;
};

// Throws InputError unless the number is within these bounds.
void expect_within(std::string_view name, std::int64_t number, std::int64_t least,
                   std::int64_t most);

// Turns keyword arguments into overrides for that section of a preset.
std::vector<std::string> overrides_of(std::string_view section, const nb::kwargs& settings);

void bind_games(nb::module_& module);
void bind_vector_game(nb::module_& module);
void bind_models(nb::module_& module);
void bind_records(nb::module_& module);
void bind_dataset(nb::module_& module);
void bind_players(nb::module_& module);
void bind_command(nb::module_& module);

}  // namespace ludus::python
