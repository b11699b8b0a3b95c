#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include <algorithm>

#include "core/game/actions.h"
#include "core/records/record.h"
#include "core/util/text.h"
#include "python/src/arrays.h"
#include "python/src/board_svg.h"

namespace ludus::python {
namespace {

// By name. None once the game is over.
std::vector<std::pair<std::string, Move>> named_moves(const GameState& self) {
  MoveList moves;
  if (!self.state->outcome()) self.state->legal_moves(moves);
  std::vector<std::pair<std::string, Move>> named;
  for (const Move move : moves) named.emplace_back(self.state->name_of(move), move);
  std::ranges::sort(named);
  return named;
}

Move move_of(const GameState& self, int action) {
  const Actions actions(*self.game);
  MoveList moves;
  self.state->legal_moves(moves);
  const auto found =
      std::ranges::find(moves, action, [&](Move move) { return actions.of(*self.state, move); });
  if (found == moves.end()) throw InputError("the action {} is not legal here", action);
  return *found;
}

Move parse(const GameState& self, std::string_view text) {
  return at_place("move " + quote(text), [&] { return self.state->parse_move(text); });
}

Symmetry symmetry_of(const Encoding& encoding, int symmetry) {
  expect_within("symmetry", symmetry, 0, encoding.layout().symmetries - 1);
  return static_cast<Symmetry>(symmetry);
}

std::vector<std::string> moves_played(const GameState& self) {
  const auto state = self.game->start(self.line.start);
  std::vector<std::string> names;
  for (const Move move : self.line.moves) {
    names.push_back(state->name_of(move));
    state->play(move);
  }
  return names;
}

GameState start(const Game& game, const std::string& position,
                const std::vector<std::string>& moves) {
  GameState state(game, position);
  state.line.moves = play_written(*state.state, {moves.begin(), moves.end()});
  return state;
}

void bind_game(nb::class_<GameHandle>& game) {
  game.def(
          "__init__",
          [](GameHandle* self, std::string_view name) {
            new (self) GameHandle{&catalog().game(name)};
          },
          "name"_a, "Takes a name such as connect4, othello, chess or go9.")
      .def_prop_ro("name", [](GameHandle self) { return self.rules->name(); })
      .def_prop_ro(
          "shape",
          [](GameHandle self) {
            return std::pair(self.rules->traits().grid.rows, self.rules->traits().grid.columns);
          },
          "The board's rows and columns.")
      .def_prop_ro(
          "sides",
          [](GameHandle self) {
            return std::pair(self.rules->name_of(Side::kFirst), self.rules->name_of(Side::kSecond));
          },
          "The names of the sides 0 and 1.")
      .def_prop_ro(
          "num_actions", [](GameHandle self) { return Actions(*self.rules).count(); },
          "Every move has an action below this number.")
      .def_prop_ro(
          "encodings",
          [](GameHandle self) {
            std::vector<std::string> names;
            for (const auto& encoding : self.rules->encodings()) names.push_back(encoding->name());
            return names;
          },
          "The ways in which a network can see a position. The first is the default.")
      .def(
          "symmetries",
          [](GameHandle self, std::string_view encoding) {
            return self.rules->encoding(encoding).layout().symmetries;
          },
          "encoding"_a = "", "How many symmetries the encoding has.")
      .def(
          "policy_size",
          [](GameHandle self, std::string_view encoding) {
            return self.rules->encoding(encoding).layout().policy_size();
          },
          "encoding"_a = "", "How many logits a network for the encoding gives.")
      .def(
          "start",
          [](GameHandle self, const std::string& position, const std::vector<std::string>& moves) {
            return start(*self.rules, position, moves);
          },
          "position"_a = "", "moves"_a = std::vector<std::string>(),
          "The standard start, or a position such as a FEN or 'komi=6.5', after any moves.")
      .def(
          "__eq__", [](GameHandle self, GameHandle other) { return self.rules == other.rules; },
          nb::is_operator(), nb::sig("def __eq__(self, other: object, /) -> bool"))
      .def("__hash__", [](GameHandle self) { return std::hash<const Game*>()(self.rules) >> 1; })
      .def("__getstate__", [](GameHandle self) { return self.rules->name(); })
      .def("__setstate__",
           [](GameHandle& self, std::string_view name) {
             new (&self) GameHandle{&catalog().game(name)};
           })
      .def("__repr__",
           [](GameHandle self) { return fmt::format("Game('{}')", self.rules->name()); });
}

void bind_moves(nb::class_<GameState>& state) {
  state
      .def(
          "legal_moves",
          [](const GameState& self) {
            std::vector<std::string> names;
            for (auto& [name, move] : named_moves(self)) names.push_back(std::move(name));
            return names;
          },
          "The names of the legal moves, sorted. There are none once the game is over.")
      .def(
          "legal_actions",
          [](const GameState& self) {
            const Actions actions(*self.game);
            std::vector<int> numbers;
            for (const auto& [name, move] : named_moves(self))
              numbers.push_back(actions.of(*self.state, move));
            return numbers;
          },
          "Their actions, in the same order.")
      .def(
          "play", [](GameState& self, std::string_view move) { self.play(parse(self, move)); },
          "move"_a, "Plays the move of that name.")
      .def(
          "play", [](GameState& self, int action) { self.play(move_of(self, action)); }, "action"_a,
          "Plays the move of that action.")
      .def(
          "action_of",
          [](const GameState& self, std::string_view move) {
            return Actions(*self.game).of(*self.state, parse(self, move));
          },
          "move"_a, "A legal move's action.")
      .def(
          "move_of",
          [](const GameState& self, int action) {
            return self.state->name_of(move_of(self, action));
          },
          "action"_a, "A legal action's move.")
      .def_prop_ro(
          "start", [](const GameState& self) { return self.line.start; },
          "The position that the game began from; empty for the standard one.")
      .def_prop_ro("moves", moves_played, "The moves that have been played since the start.");
}

void bind_outcome(nb::class_<GameState>& state) {
  state.def_prop_ro("game", [](const GameState& self) { return GameHandle{self.game}; })
      .def_prop_ro(
          "to_move", [](const GameState& self) { return index_of(self.state->to_move()); },
          "0 for the side that starts, or 1.")
      .def_prop_ro("is_over",
                   [](const GameState& self) { return self.state->outcome().has_value(); })
      .def_prop_ro(
          "winner",
          [](const GameState& self) {
            const std::optional<Side> winner = self.state->outcome().value_or(Outcome()).winner;
            return winner ? std::optional(index_of(*winner)) : std::nullopt;
          },
          "0 or 1. It is None after a draw, and before the end.")
      .def_prop_ro(
          "margin",
          [](const GameState& self) { return self.state->outcome().value_or(Outcome()).margin; },
          "The final lead of side 0, in games that count points.");
}

void bind_views(nb::class_<GameState>& state) {
  state
      .def(
          "encode",
          [](const GameState& self, std::string_view name, int symmetry) {
            const Encoding& encoding = self.game->encoding(name);
            std::vector<float> inputs(encoding.layout().input_size());
            encoding.encode(*self.state, symmetry_of(encoding, symmetry), inputs);
            nb::typed<nb::dict, nb::str, Array<float>> named = nb::dict();
            for (const auto [key, batch] : named_inputs(encoding.layout(), std::move(inputs)))
              named[key] = batch[nb::int_(0)];
            return named;
          },
          "encoding"_a = "", "symmetry"_a = 0,
          "A network's inputs by name, from the view of the side to move. The board is 'input'.")
      .def(
          "policy_slots",
          [](const GameState& self, std::string_view move, std::string_view name, int symmetry) {
            const Encoding& encoding = self.game->encoding(name);
            const MoveSlots slots =
                encoding.slots(*self.state, parse(self, move), symmetry_of(encoding, symmetry));
            std::vector<int> used(slots.begin(), slots.end());
            std::erase(used, kNoSlot);
            return used;
          },
          "move"_a, "encoding"_a = "", "symmetry"_a = 0,
          "The places in a network's policy whose sum is the move's logit.")
      .def_prop_ro(
          "position", [](const GameState& self) { return self.state->notation(); },
          "Text that Game.start reads back.")
      .def("copy", [](const GameState& self) { return self; })
      .def("__getstate__",
           [](const GameState& self) {
             return std::tuple(self.game->name(), self.line.start, moves_played(self));
           })
      .def("__setstate__",
           [](GameState& self,
              const std::tuple<std::string, std::string, std::vector<std::string>>& saved) {
             const auto& [game, position, moves] = saved;
             new (&self) GameState(start(catalog().game(game), position, moves));
           })
      .def("__str__", [](const GameState& self) { return draw_board(*self.game, *self.state); })
      .def("_repr_svg_", [](const GameState& self) { return board_svg(*self.game, *self.state); });
}

}  // namespace

void GameState::play(Move move) {
  if (std::ssize(line.moves) >= kLongestGame)
    throw InputError("a game may have {} moves", kLongestGame);
  state->play(line.moves.emplace_back(move));
}

void GameState::expect_a_move(const Game& wanted) const {
  if (game != &wanted) throw InputError("the state is of {}, not {}", game->name(), wanted.name());
  if (state->outcome()) throw InputError("the game is over");
}

void bind_games(nb::module_& module) {
  nb::class_<GameHandle> game(module, "Game", "The rules of a game at one size of board.");
  nb::class_<GameState> state(module, "State", "A position, with the moves that led to it.");
  bind_game(game);
  bind_moves(state);
  bind_outcome(state);
  bind_views(state);
}

}  // namespace ludus::python
