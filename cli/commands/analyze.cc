#include "cli/arguments/position.h"
#include "cli/output.h"
#include "core/arena/openings.h"
#include "core/players/player_spec.h"
#include "core/records/sources.h"
#include "core/util/clock.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr std::size_t kCandidatesShown = 10;

Json to_json(const State& state, const Analysis& analysis, Seconds time) {
  Json result = {{"move", state.name_of(analysis.move())},
                 {"value", analysis.value},
                 {"has_value", analysis.has_value},
                 {"proven", analysis.proven},
                 {"depth", analysis.depth},
                 {"line", name_line(state, analysis.candidates[0])},
                 {"nodes", analysis.nodes},
                 {"quiescence_nodes", analysis.quiescence_nodes},
                 {"table_hits", analysis.table_hits},
                 {"seconds", time.count()}};
  if (analysis.score()) result["score"] = *analysis.score();
  for (const Analysis::Candidate& candidate : analysis.candidates) {
    Json entry = {{"move", state.name_of(candidate.move)},
                  {"prior", candidate.prior},
                  {"visits", candidate.visits},
                  {"value", candidate.value}};
    if (candidate.score) entry["score"] = *candidate.score;
    result["candidates"].push_back(entry);
  }
  return result;
}

void print_text(const Game& game, const State& state, const Analysis& analysis, Seconds time) {
  fmt::print("{}\n{} plays {}", draw_board(game, state), game.name_of(state.to_move()),
             state.name_of(analysis.move()));
  if (!analysis.has_value) {
    fmt::print(", and gives no value\n");
    return;
  }
  fmt::print(": value {:+.3f}{}\n", analysis.value, analysis.proven ? " (proven)" : "");
  const std::string table = analysis.table_hits == 0
                                ? ""
                                : fmt::format(" ({} in quiescence, {} table hits)",
                                              analysis.quiescence_nodes, analysis.table_hits);
  fmt::print("depth {}, {} nodes{} in {:.2f} s\n\n", analysis.depth, analysis.nodes, table,
             time.count());
  fmt::print(" prior   visits   value   score  line\n");
  for (const auto& candidate : std::span(analysis.candidates)
                                   .first(std::min(kCandidatesShown, analysis.candidates.size()))) {
    fmt::print("{:5.1f}% {:8}  {:+.3f}  {:>6}  {}\n", 100 * candidate.prior, candidate.visits,
               candidate.value, candidate.score ? fmt::format("{:+}", *candidate.score) : "",
               join(name_line(state, candidate), " "));
  }
}

// Null for a suite's heading. A position can look like the first line of a suite, so moves may
// follow it.
std::unique_ptr<State> position_in(std::string_view line, const Game& game, bool in_suite) {
  try {
    if (in_suite) {
      std::optional<TestPosition> test = game.read_test_position(line);
      return test ? std::move(test->state) : nullptr;
    }
  } catch (const InputError&) {
    if (game.is_suite(line)) throw;
  }
  return state_after(parse_opening(line, game), game);
}

class Analyze final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    position_.declare(arguments);
    arguments.required("--player", player_, "A player, such as net:runs/connect4,visits=800");
    arguments.optional("--positions", file_,
                       "A test suite, or a file with a position or moves on each line");
    arguments.optional(
        "--lines", lines_, 0, 512,
        "How many moves get a score of their own; 0 is one, but all for a solver in one position");
    arguments.json(json_);
  }

  void run() override {
    if (!file_.empty() && !(position_.position + position_.moves).empty())
      throw InputError("--positions cannot go with --position or --moves");
    const Game& game = position_.game(catalog());
    const std::unique_ptr<Player> player = parse_player(player_, game)(fresh_seed());
    if (lines_ == 0)
      lines_ = file_.empty() && PlayerSpec(player_).kind == "solver"
                   ? game.traits().most_legal_moves
                   : 1;
    if (file_.empty()) {
      analyze(*position_.state(catalog()), *player);
      return;
    }
    for_each_file(file_, [&](Input& input) {
      const bool is_suite = game.is_suite(input.first_line());
      input.for_each_line([&](std::string_view line) {
        if (const auto state = position_in(line, game, is_suite)) analyze(*state, *player);
      });
    });
  }

 private:
  void analyze(const State& state, Player& player) const {
    MoveList moves;
    state.legal_moves(moves);
    if (moves.empty()) throw InputError("the game is over: {}", state.outcome()->reason);
    const Stopwatch clock;
    const Analysis analysis = player.think({&state}, {.lines = lines_});
    if (json_) {
      print_json(to_json(state, analysis, clock.elapsed()));
    } else {
      print_text(position_.game(catalog()), state, analysis, clock.elapsed());
    }
    std::fflush(stdout);
  }

  PositionArguments position_;
  std::string player_;
  std::string file_;
  int lines_ = 0;
  bool json_ = false;
};

}  // namespace

CommandPtr analyze_command(const Catalog& catalog) { return std::make_unique<Analyze>(catalog); }

}  // namespace ludus::cli
