#include <nanobind/stl/variant.h>

#include "core/arena/match.h"
#include "core/arena/self_play.h"
#include "core/config/preset_reader.h"
#include "core/players/net_player.h"
#include "core/train/choose_device.h"
#include "core/util/threads.h"
#include "python/src/function_evaluator.h"
#include "python/src/long_call.h"
#include "python/src/models.h"

namespace ludus::python {
namespace {

using Network = std::variant<std::shared_ptr<ModelHandle>, nb::callable>;

struct Candidate {
  std::string move;
  float prior;
  std::uint32_t visits;
  float value;
};

struct Answer {
  std::string move;
  std::optional<float> value;
  std::optional<int> score;
  std::optional<float> lead;
  std::uint64_t nodes;
  std::vector<std::string> line;
  std::vector<Candidate> candidates{};
};

Answer answer_of(const Analysis& analysis, const State& state) {
  Answer answer{state.name_of(analysis.move()),
                analysis.has_value ? std::optional(analysis.value) : std::nullopt,
                analysis.score(),
                analysis.lead(),
                analysis.nodes,
                name_line(state, analysis.candidates.front())};
  for (const Analysis::Candidate& each : analysis.candidates)
    answer.candidates.push_back({state.name_of(each.move), each.prior, each.visits, each.value});
  return answer;
}

SharedModel model_for(const Game& game, const std::shared_ptr<ModelHandle>& handle) {
  if (!handle) throw InputError("the network must be a Model or a function");
  if (handle->model()->game != &game)
    throw InputError("the model is for {}, not {}", handle->model()->game->name(), game.name());
  return handle->model();
}

PlayerFactory factory_of(const Network& network, const Game& game, std::string_view encoding,
                         const nb::kwargs& keys) {
  std::string text = "net";
  for (const std::string& key : overrides_of("", keys)) text += ',' + key.substr(1);
  PlayerSpec spec(text);
  if (const auto* function = std::get_if<nb::callable>(&network)) {
    const NetPlayerSettings settings = take_net_settings(spec);
    spec.expect_no_more();
    return [&game, settings,
            evaluator = function_evaluator(*function, game, game.encoding(encoding))](auto) {
      return std::make_unique<NetPlayer>(game, evaluator->connect(), settings);
    };
  }
  const SharedModel model = model_for(game, std::get<0>(network));
  const NetPlayerSettings settings = take_net_settings(spec, net_search::usual_parameters(*model));
  const NetworkOptions options = take_network_options(spec, game, settings);
  spec.expect_no_more();
  return [running = RunningModel(model, options), settings](auto) {
    return std::make_unique<NetPlayer>(running, settings);
  };
}

// Python's Player. One call at a time may use it.
class PlayerHandle {
 public:
  PlayerHandle(const Game& game, PlayerFactory factory, std::uint64_t seed)
      : game_(game), factory_(std::move(factory)), seed_(seed) {}

  const Game& game() const { return game_; }
  const PlayerFactory& factory() const { return factory_; }

  // The states are copies, which no other thread can change.
  std::vector<Answer> analyze(const std::vector<GameState>& states, bool together) {
    std::vector<MoveRequest> requests;
    for (const GameState& each : states) {
      each.expect_a_move(game_);
      requests.push_back({each.state.get(), &each.line});
    }
    std::vector<Analysis> found;
    if (busy_.exchange(true)) throw std::runtime_error("the player is busy with another call");
    const std::unique_ptr<std::atomic<bool>, void (*)(std::atomic<bool>*)> done(
        &busy_, [](std::atomic<bool>* busy) { *busy = false; });
    long_call([&](const Cancelled& cancelled) {
      // A player that throws is dropped, and the next call makes a new one.
      std::unique_ptr<Player> player = player_ ? std::move(player_) : factory_(seed_);
      found = together ? player->decide(requests, cancelled)
                       : std::vector{player->think(requests[0], {cancelled})};
      player_ = std::move(player);
    });
    std::vector<Answer> answers;
    answers.reserve(found.size());
    for (std::size_t i = 0; i < found.size(); ++i)
      answers.push_back(answer_of(found[i], *states[i].state));
    return answers;
  }

 private:
  const Game& game_;
  PlayerFactory factory_;
  std::uint64_t seed_;
  std::unique_ptr<Player> player_;
  std::atomic<bool> busy_ = false;
};

struct MatchResult {
  MatchScore tally;
  std::vector<Record> records;
};

MatchResult match(const PlayerHandle& a, const PlayerHandle& b, int games, int threads,
                  std::uint64_t seed) {
  constexpr int kGamesAtOnce = 64;
  expect_within("games", games, 1, 10'000'000);
  expect_within("threads", threads, 0, 1024);
  if (&a.game() != &b.game()) throw InputError("the players play different games");
  MatchResult result;
  long_call([&](const Cancelled& cancelled) {
    const int used = std::min(threads_or_all(threads), games);
    Match played(a.game(), a.factory(), b.factory(), {used, seed});
    RandomOpenings book(a.game(), seed);
    while (played.tally().games() < games && !cancelled()) {
      const int wave = std::min(kGamesAtOnce * used, games - played.tally().games());
      std::vector<Line> openings((wave + 1) / 2);
      for (Line& opening : openings) opening = book.next();
      std::ranges::move(played.play(openings, wave, cancelled), std::back_inserter(result.records));
    }
    result.tally = played.tally();
  });
  return result;
}

std::shared_ptr<NetworkEvaluator> evaluator_on(Device device, const SharedModel& model,
                                               const SelfPlaySettings& settings) {
  const ExtraHeads extra = heads_for(settings, *model);
  if (extra.score && model->graph.layers_of(HeadKind::kScore).empty())
    throw InputError("score_weight needs a model with an ownership or a score head");
  return make_evaluator(
      model,
      {.precision = precision_on(device, Precision::kAuto), .device = device, .extra = extra});
}

std::vector<Record> self_play(const Network& network, GameHandle game, int games,
                              std::string_view encoding, std::uint64_t seed,
                              std::string_view device, const nb::kwargs& settings) {
  expect_within("games", games, 1, 10'000'000);
  Preset preset;
  apply_overrides(preset, overrides_of("self_play", settings));
  const auto* function = std::get_if<nb::callable>(&network);
  if (function && preset.self_play.score_weight > 0)
    throw InputError("score_weight needs a model, because a function gives no lead");
  const std::shared_ptr<NetworkEvaluator> evaluator =
      function ? function_evaluator(*function, *game.rules, game.rules->encoding(encoding))
               : evaluator_on(choose_device(parse_choice<DeviceChoice>(device, "device")),
                              model_for(*game.rules, std::get<0>(network)), preset.self_play);
  std::vector<Record> records;
  long_call([&](const Cancelled& cancelled) {
    SelfPlay generator(*game.rules, preset.self_play,
                       tree_search_player(*game.rules, preset.self_play, *evaluator), seed, games);
    while (std::ssize(records) < games && !cancelled())
      std::ranges::move(generator.advance(), std::back_inserter(records));
  });
  return records;
}

void bind_results(nb::module_& module) {
  nb::class_<Candidate>(module, "Candidate", "A move that a player has considered.")
      .def_ro("move", &Candidate::move)
      .def_ro("prior", &Candidate::prior)
      .def_ro("visits", &Candidate::visits)
      .def_ro("value", &Candidate::value);
  nb::class_<Answer>(module, "Analysis",
                     "What a player thinks of a position, for the side to move.")
      .def_ro("move", &Answer::move)
      .def_ro("value", &Answer::value, "From -1 to 1; None if the player gives no value.")
      .def_ro("score", &Answer::score, "A classical player's, such as centipawns.")
      .def_ro("lead", &Answer::lead, "In points, from a Go network.")
      .def_ro("nodes", &Answer::nodes)
      .def_ro("line", &Answer::line, "The move, and the play that is expected after it.")
      .def_ro("candidates", &Answer::candidates,
              "The move to play, and then the others, best first.");
  nb::class_<MatchResult>(module, "MatchResult", "A match, from the first player's side.")
      .def_prop_ro("wins", [](const MatchResult& self) { return self.tally.wins; })
      .def_prop_ro("draws", [](const MatchResult& self) { return self.tally.draws; })
      .def_prop_ro("losses", [](const MatchResult& self) { return self.tally.losses; })
      .def_prop_ro("elo", [](const MatchResult& self) { return self.tally.elo().difference; })
      .def_prop_ro(
          "elo_error", [](const MatchResult& self) { return self.tally.elo().error; },
          "Half the width of the 95% interval.")
      .def_ro("records", &MatchResult::records, "The first player starts the even games.");
}

}  // namespace

void bind_players(nb::module_& module) {
  bind_results(module);
  nb::class_<PlayerHandle>(module, "Player", "Anything that chooses moves.")
      .def(
          "__init__",
          [](PlayerHandle* self, std::string_view description, GameHandle game,
             std::uint64_t seed) {
            const nb::gil_scoped_release released;
            new (self) PlayerHandle(*game.rules, parse_player(description, *game.rules), seed);
          },
          "description"_a, "game"_a, "seed"_a = 0,
          "Takes a player as the command does, such as 'net:go9,visits=100' or "
          "'alphabeta,depth=4'.")
      .def(
          "__init__",
          [](PlayerHandle* self, const Network& network, GameHandle game, std::string_view encoding,
             const nb::kwargs& keys) {
            new (self)
                PlayerHandle(*game.rules, factory_of(network, *game.rules, encoding, keys), 0);
          },
          "network"_a, "game"_a, "encoding"_a = "", "keys"_a,
          "Searches with a Model or a function, and takes a `net` player's keys, such as "
          "visits=100.\n\n"
          "The function gets a batch of each of the encoding's inputs. It returns the policy's "
          "logits\n"
          "and the values, from -1 to 1.")
      .def_prop_ro("game", [](const PlayerHandle& self) { return GameHandle{&self.game()}; })
      .def(
          "analyze",
          [](PlayerHandle& self, const GameState& state) {
            return self.analyze({state}, false)[0];
          },
          "state"_a)
      .def(
          "analyze_all",
          [](PlayerHandle& self, const std::vector<GameState>& states) {
            return self.analyze(states, true);
          },
          "states"_a, "The same for many states, whose searches share the network's batches.");
  module.def(
      "match", match, "a"_a, "b"_a, "games"_a, "threads"_a = 1, "seed"_a = 0,
      "Plays each random opening twice, with the sides swapped. 0 threads means every core.");
  module.def("self_play", self_play, "network"_a, "game"_a, "games"_a, "encoding"_a = "",
             "seed"_a = 0, "device"_a = "auto", "settings"_a,
             "Plays games as an actor does, with a Model or with a function as for Player.\n\n"
             "It takes a preset's `self_play` settings, such as visits=16.");
}

}  // namespace ludus::python
