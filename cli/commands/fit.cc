#include "cli/command.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "core/data/split.h"
#include "core/data/targets.h"
#include "core/players/player_spec.h"
#include "core/records/filter.h"
#include "core/run/read_games.h"
#include "core/search/alphabeta/tuner.h"
#include "core/search/uct/fitting.h"
#include "core/util/error.h"
#include "core/util/random.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr double kHeldOut = 0.05;
// Searched values of the next moves count too, which cancels a teacher's bias towards the mover.
constexpr double kLambda = 0.8;
constexpr float kTeachersShare = 0.85F;

// Where a search had no clear favourite, the move that it played is mostly chance.
std::optional<Move> clear_choice(const Record& record, int ply) {
  constexpr float kLeastWeight = 0.5F;
  const auto [move, weight] =
      std::ranges::max(policy_target(record, ply), {}, &WeightedMove::weight);
  return weight >= kLeastWeight ? std::optional(move) : std::nullopt;
}

std::string to_source(const std::vector<alphabeta::Weight>& weights) {
  std::string text =
      "// Written by `ludus fit evaluation`: each term's weight in the opening and in the ending,\n"
      "// then any that core/search/alphabeta/interactions.h describes.";
  for (std::size_t i = 0; i < weights.size(); ++i)
    text += fmt::format("{}{{{}, {}}},", i % 8 == 0 ? "\n" : " ", weights[i].opening,
                        weights[i].ending);
  return text + '\n';
}

// For the side to move.
std::optional<float> target(const Record& record, int ply, const State& state, Player* teacher) {
  const std::optional<float> for_first = value_target(record, ply, *state.clone(), {kLambda});
  if (!for_first) return std::nullopt;
  const float value = *for_first * sign_of(state.to_move());
  if (!teacher || record.has_search()) return value;
  const Analysis analysis = teacher->decide_one(state);
  if (!analysis.has_value) return std::nullopt;
  return std::lerp(value, analysis.value, kTeachersShare);
}

class Fit final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("what", what_, "evaluation, for alphabeta; or patterns, for uct");
    arguments.required("files", files_, "Records or run folders");
    arguments.game(game_);
    arguments.required("-o,--out", out_, "The file to write");
    arguments.optional("--every", every_, 1, 1000, "Use one position in this many");
    arguments.optional("--teacher", teacher_,
                       "For an evaluation: a player that judges the positions of records that have "
                       "no searched values");
    arguments.optional("--anneal", trials_, 0, 10'000'000,
                       "For patterns: trials of other shapes; 0 keeps the fixed ones");
    arguments.json(json_);
  }

  void run() override {
    if (what_ != "evaluation" && what_ != "patterns")
      throw InputError("fit takes evaluation or patterns, not {}", quote(what_));
    const Game& game = catalog().game(game_);
    OutputFile out(out_);
    const Json result = what_ == "patterns" ? fit_patterns(game, out) : fit_evaluation(game, out);
    if (json_) {
      print_json(result);
    } else {
      fmt::print("{} positions; held-out loss from {:.4f} to {:.4f}\n",
                 result["positions"].get<int>(), result["loss_before"].get<double>(),
                 result["loss"].get<double>());
    }
  }

 private:
  void for_each_game(const Game& game, const std::function<void(const Record&)>& use) const {
    const GameSink take = [&](FoundGame& found) {
      apply_filters(found, game.name(), {});
      if (!found.skip) use(found.record);
    };
    for (const std::string& file : files_) read_games_or_run(file, catalog(), take);
  }

  void for_each_position(const Game& game, const Record& record,
                         const std::function<void(const State&, int ply)>& use) {
    const auto state = replay(game, record, static_cast<int>(record.opening_moves()));
    for (int ply = static_cast<int>(record.opening_moves()); ply < record.moves_size();
         state->play(move_at(record, ply++))) {
      if (rng_.below(every_) == 0) use(*state, ply);
    }
  }

  void expect_enough(std::size_t positions) const {
    if (positions == 0) throw InputError("the files hold too few usable positions of {}", game_);
  }

  Json fit_evaluation(const Game& game, OutputFile& out) {
    const auto* owner = dynamic_cast<const alphabeta::HasEvaluation*>(&game);
    if (!owner) throw InputError("{} has no classical evaluation", game.name());
    const alphabeta::Tunable* evaluation = &owner->evaluation();
    const auto teacher = teacher_.empty() ? nullptr : parse_player(teacher_, game)(0);
    const Split split(game, kHeldOut);
    alphabeta::Outcomes training;
    alphabeta::Outcomes held_out;
    for_each_game(game, [&](const Record& record) {
      if (!value_for(record.result(), Side::kFirst)) return;
      alphabeta::Outcomes& part = split.holds_out(record) ? held_out : training;
      for_each_position(game, record, [&](const State& state, int ply) {
        std::optional<alphabeta::Counted> counted = evaluation->count(state);
        if (!counted) return;
        const std::optional<float> value = target(record, ply, state, teacher.get());
        if (!value) return;
        counted->terms.shrink_to_fit();
        part.positions.push_back(std::move(*counted));
        part.results.push_back((*value + 1) / 2);
        part.searched += record.has_search() || teacher;
      });
    });
    if (teacher && training.results.empty())
      throw InputError(
          "no position has a value: the files hold too few, or the teacher {} gives only moves",
          quote(teacher_));
    expect_enough(std::min(training.results.size(), held_out.results.size()));
    const std::vector<alphabeta::Weight> weights =
        tune(*evaluation, training, evaluation->has_units ? 15 : 8);
    out.finish(to_source(weights));
    return {{"positions", training.results.size()},
            {"loss_before", cross_entropy(*evaluation, evaluation->start, held_out)},
            {"loss", cross_entropy(*evaluation, weights, held_out)}};
  }

  Json fit_patterns(const Game& game, OutputFile& out) {
    const Grid& grid = game.traits().grid;
    patterns::Choices training(grid);
    patterns::Choices held_out(grid);
    // Annealing fits thousands of times, so it takes a part of the training games, and is judged on
    // another.
    patterns::Choices trying(grid);
    patterns::Choices judging(grid);
    const Split split(game, kHeldOut);
    for_each_game(game, [&](const Record& record) {
      const double lot = split.lot_of(record);
      for_each_position(game, record, [&](const State& state, int ply) {
        const std::optional<Move> move = clear_choice(record, ply);
        if (!move) return;
        (lot < kHeldOut ? held_out : training).add(state, *move);
        if (trials_ > 0 && lot >= kHeldOut && lot < 6 * kHeldOut)
          (lot < 2 * kHeldOut ? judging : trying).add(state, *move);
      });
    });
    expect_enough(std::min(training.size(), held_out.size()));
    std::vector<patterns::Shape> shapes = patterns::fixed_shapes(grid);
    const double before = -log_likelihood(shapes, held_out);
    if (trials_ > 0) anneal(shapes, trying, judging, trials_);
    fit(shapes, training, 12);
    out.finish(to_text(shapes, grid));
    return {{"positions", training.size()},
            {"loss_before", before},
            {"loss", -log_likelihood(shapes, held_out)}};
  }

  std::string what_;
  std::vector<std::string> files_;
  std::string game_;
  std::string out_;
  std::string teacher_;
  int every_ = 4;
  int trials_ = 0;
  bool json_ = false;
  Rng rng_{0};
};

}  // namespace

CommandPtr fit_command(const Catalog& catalog) { return std::make_unique<Fit>(catalog); }

}  // namespace ludus::cli
