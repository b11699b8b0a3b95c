#include "cli/output.h"
#include "cli/position_arguments.h"
#include "core/players/openings.h"
#include "core/players/player_spec.h"
#include "core/records/sources.h"
#include "core/util/clock.h"

namespace ludus::cli {
namespace {

constexpr std::size_t kCandidatesShown = 10;

Json to_json(const State& state, const Analysis& analysis, Seconds time) {
  Json candidates = Json::array();
  for (const Analysis::Candidate& candidate : analysis.candidates) {
    candidates.push_back({{"move", state.name_of(candidate.move)},
                          {"prior", candidate.prior},
                          {"visits", candidate.visits},
                          {"value", candidate.value}});
  }
  return {{"move", state.name_of(analysis.move())},
          {"value", analysis.value},
          {"proven", analysis.proven},
          {"nodes", analysis.nodes},
          {"seconds", time.count()},
          {"candidates", candidates}};
}

void print_text(const Game& game, const State& state, const Analysis& analysis, Seconds time) {
  fmt::print("{}\n{} plays {}: value {:+.3f}{}, {} nodes in {:.2f} s\n\n", draw_board(game, state),
             game.name_of(state.to_move()), state.name_of(analysis.move()), analysis.value,
             analysis.proven ? " (proven)" : "", analysis.nodes, time.count());
  fmt::print("move    prior   visits   value\n");
  for (const auto& candidate : std::span(analysis.candidates)
                                   .first(std::min(kCandidatesShown, analysis.candidates.size()))) {
    fmt::print("{:6} {:5.1f}% {:8}  {:+.3f}\n", state.name_of(candidate.move),
               100 * candidate.prior, candidate.visits, candidate.value);
  }
}

class Analyze final : public Command {
 public:
  void declare(Arguments& arguments) override {
    position_.declare(arguments);
    arguments.required("--player", player_, "Such as net:runs/connect4,visits=800");
    arguments.optional("--positions", file_, "A file with a position, or moves, on each line");
    arguments.json(json_);
  }

  void run() override {
    if (!file_.empty() && !(position_.position + position_.moves).empty())
      throw InputError("--positions cannot go with --position or --moves");
    const Game& game = position_.game();
    const std::unique_ptr<Player> player = parse_player(player_, game)(fresh_seed());
    if (file_.empty()) {
      analyze(*position_.state(), *player);
      return;
    }
    for_each_file(file_, [&](Input& input) {
      input.for_each_line([&](std::string_view line) {
        analyze(*state_after(parse_opening(line, game), game), *player);
      });
    });
  }

 private:
  void analyze(const State& state, Player& player) const {
    MoveList moves;
    state.legal_moves(moves);
    if (moves.empty()) throw InputError("the game is over: {}", state.outcome()->reason);
    const Stopwatch clock;
    const Analysis analysis = player.decide_one(state);
    if (json_) {
      print_json(to_json(state, analysis, clock.elapsed()));
    } else {
      print_text(position_.game(), state, analysis, clock.elapsed());
    }
    std::fflush(stdout);
  }

  PositionArguments position_;
  std::string player_;
  std::string file_;
  bool json_ = false;
};

}  // namespace

CommandPtr analyze_command() { return std::make_unique<Analyze>(); }

}  // namespace ludus::cli
