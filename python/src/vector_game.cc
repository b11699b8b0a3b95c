#include <algorithm>
#include <mutex>

#include "core/game/actions.h"
#include "core/records/record.h"
#include "python/src/arrays.h"

namespace ludus::python {
namespace {

using Step = nb::typed<nb::dict, nb::str, nb::ndarray<nb::numpy>>;

// Many games that make a move each at once. Thread-safe.
class VectorGame {
 public:
  VectorGame(GameHandle game, int count, std::string_view encoding, const std::string& position,
             std::uint64_t seed)
      : encoding_(game.rules->encoding(encoding)),
        actions_(*game.rules),
        start_(game.rules->start(position)),
        rng_(seed) {
    constexpr std::int64_t kMostNumbers = 1 << 28;
    expect_within("count", count, 1, kMostNumbers / encoding_.layout().input_size());
    if (start_->outcome()) throw InputError("the game is over in that position");
    games_.resize(count);
    for (Slot& each : games_) each.state = start_->clone();
    reset();
  }

  Step reset() {
    return observe([&](Slot& game, std::size_t /*index*/, Arrays& /*out*/) { restart(game); });
  }

  Step step(const Given<std::int64_t>& actions) {
    if (actions.ndim() != 1 || actions.size() != games_.size())
      throw InputError("there must be one action for each of the {} games", games_.size());
    const std::span chosen(actions.data(), actions.size());
    MoveList moves;
    return observe([&](Slot& game, std::size_t index, Arrays& out) {
      // No game moves unless all can.
      if (index == 0) moves = moves_of(chosen);
      const Side mover = game.state->to_move();
      game.state->play(moves[index]);
      const std::optional<Outcome> outcome = game.state->outcome();
      out.done[index] = outcome || ++game.plies >= kLongestGame;
      out.reward[index] = outcome ? outcome->value_for(mover) : 0;
      out.done[index] ? restart(game) : game.state->legal_moves(game.legal);
    });
  }

  Array<std::int64_t> random_actions() {
    std::vector<std::int64_t> chosen;
    {
      const nb::gil_scoped_release released;
      const std::scoped_lock lock(mutex_);
      for (const Slot& game : games_)
        chosen.push_back(actions_.of(*game.state, rng_.pick(game.legal)));
    }
    return array_of(std::move(chosen));
  }

  std::size_t size() const { return games_.size(); }

 private:
  struct Slot {
    std::unique_ptr<State> state;
    MoveList legal;
    int plies = 0;
  };
  struct Arrays {
    std::vector<float> inputs;
    std::vector<std::uint8_t> legal;
    std::vector<std::int8_t> to_move;
    std::vector<float> reward;
    std::vector<std::uint8_t> done;
  };

  void restart(Slot& game) const {
    game.state->assign(*start_);
    game.state->legal_moves(game.legal);
    game.plies = 0;
  }

  MoveList moves_of(std::span<const std::int64_t> actions) const {
    MoveList moves;
    for (const Slot& game : games_) {
      const std::int64_t action = actions[moves.size()];
      const auto found = std::ranges::find(
          game.legal, action, [&](Move move) { return actions_.of(*game.state, move); });
      if (found == game.legal.end())
        throw InputError("the action {} is not legal in game {}", action, moves.size());
      moves.push_back(*found);
    }
    return moves;
  }

  // Calls `advance` on each game, and describes what follows.
  Step observe(const auto& advance) {
    const std::size_t count = games_.size();
    const std::size_t width = actions_.count();
    const std::size_t input_size = encoding_.layout().input_size();
    Arrays out;
    {
      const nb::gil_scoped_release released;
      const std::scoped_lock lock(mutex_);
      out.inputs.resize(count * input_size);
      out.legal.resize(count * width);
      out.reward.resize(count);
      out.done.resize(count);
      for (std::size_t i = 0; i < count; ++i) {
        Slot& game = games_[i];
        advance(game, i, out);
        encoding_.encode(*game.state, Symmetry::kIdentity,
                         {&out.inputs[i * input_size], input_size});
        for (const Move move : game.legal)
          out.legal[i * width + actions_.of(*game.state, move)] = 1;
        out.to_move.push_back(static_cast<std::int8_t>(game.state->to_move()));
      }
    }
    nb::dict step = named_inputs(encoding_.layout(), std::move(out.inputs));
    step["legal"] = flags_of(std::move(out.legal), {count, width});
    step["to_move"] = array_of(std::move(out.to_move));
    step["reward"] = array_of(std::move(out.reward));
    step["done"] = flags_of(std::move(out.done), {count});
    return step;
  }

  const Encoding& encoding_;
  Actions actions_;
  std::unique_ptr<State> start_;
  std::mutex mutex_;  // It is never taken with the GIL.
  Rng rng_;
  std::vector<Slot> games_;
};

}  // namespace

void bind_vector_game(nb::module_& module) {
  nb::class_<VectorGame>(module, "VectorGame", "Many games that are stepped at once.")
      .def(nb::init<GameHandle, int, std::string_view, const std::string&, std::uint64_t>(),
           "game"_a, "count"_a, "encoding"_a = "", "position"_a = "", "seed"_a = 0)
      .def("reset", &VectorGame::reset, "Starts every game anew, and returns the same as `step`.")
      .def(
          "step", &VectorGame::step, "actions"_a,
          "Makes a move in each game, and returns arrays with a row for each.\n\n"
          "`reward` is 1, 0 or -1 for the side that moved, and `done` marks the games that ended.\n"
          "Those start again at once. `input`, `legal` and `to_move` describe the next position.")
      .def("random_actions", &VectorGame::random_actions, "A random legal action for each game.")
      .def("__len__", &VectorGame::size);
}

}  // namespace ludus::python
