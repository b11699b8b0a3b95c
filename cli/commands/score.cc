#include "cli/command.h"
#include "cli/output.h"
#include "core/arena/scorer.h"
#include "core/data/split.h"
#include "core/model/model.h"
#include "core/players/levels.h"
#include "core/players/player_spec.h"
#include "core/records/filter.h"
#include "core/records/reader.h"
#include "core/records/sources.h"
#include "core/run/read_games.h"
#include "core/run/run_folder.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

using Sets = std::map<std::string, Scorer::SetScore>;

Json to_json(const Scorer::SetScore& score) {
  return {{"positions", score.positions},
          {"correct", score.correct},
          {"exact", score.exact},
          {"correct_share", 1.0 * score.correct / score.positions}};
}

Scorer::SetScore total_of(const Sets& sets) {
  Scorer::SetScore total;
  for (const auto& [name, score] : sets)
    total = {total.positions + score.positions, total.correct + score.correct,
             total.exact + score.exact};
  return total;
}

class Score final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.game(game_);
    arguments.required("--player", player_, "A player, such as net:runs/connect4,visits=800");
    arguments.required("files", files_, "Records, run folders or test suites");
    arguments.optional("--held-out", held_out_,
                       "Only the games that a run with this replay.held_out holds out");
    arguments.optional("--threads", threads_, 0, 1024, "Threads that score; 0 for every core");
    arguments.json(json_);
  }

  void run() override {
    const Game& game = catalog().game(game_);
    const double share = held_out_.empty() ? 1 : parse_number<double>(held_out_).value_or(0);
    if (share <= 0 || share > 1) throw InputError("--held-out must be a share above 0 and up to 1");
    Scorer scorer(game, parse_player(player_, game), threads_or_all(threads_));
    const Split split(game, share, split_rule(game));
    for (const std::string& file : files_) read(file, game, split, scorer);
    scorer.finish();
    const bool records = scorer.accuracy().positions() > 0;
    if (records == !scorer.sets().empty()) {
      throw InputError("{}", records
                                 ? "score records and test suites apart"
                                 : fmt::format("the files hold no usable position of {}", game_));
    }
    records ? print(scorer.accuracy()) : print(scorer.sets());
  }

 private:
  // A model is scored on the games that its own training held out.
  SplitRule split_rule(const Game& game) const {
    PlayerSpec spec(player_);
    expand_level(game, spec);
    if (held_out_.empty() || spec.kind != "net") return SplitRule::kLikeGames;
    return Model::load(spec.argument, game).split_rule;
  }

  void read(const Path& path, const Game& game, const Split& split, Scorer& scorer) {
    const GameSink take = [&](FoundGame& found) {
      apply_filters(found, game.name(), {});
      skipped_ += found.skip.has_value();
      if (!found.skip && split.holds_out(found.record)) scorer.add(found.record);
    };
    if (RunFolder(path).holds_run()) {
      read_games_or_run(path, catalog(), take);
      return;
    }
    bool recognised = false;
    for_each_file(path, [&](Input& input) {
      recognised =
          read_suite(input, game, scorer) || read_games(input, catalog(), take) || recognised;
    });
    if (!recognised)
      throw InputError("{}: it holds neither records nor a test suite of {}",
                       printable(path.string()), game.name());
  }

  static bool read_suite(Input& input, const Game& game, Scorer& scorer) {
    if (!game.is_suite(input.first_line())) return false;
    input.for_each_line([&](std::string_view line) {
      std::optional<TestPosition> test_position = game.read_test_position(line);
      if (!test_position) return;
      if (test_position->correct_moves.empty() &&
          (!test_position->score || test_position->state->outcome()))
        throw InputError("the position has no right move");
      if (test_position->set.empty()) test_position->set = Path(input.name()).stem();
      scorer.add(std::move(*test_position));
    });
    return true;
  }

  void print(const v1::Accuracy& accuracy) const {
    if (json_) {
      print_json({{"positions", accuracy.positions()},
                  {"top1", accuracy.top1()},
                  {"top5", accuracy.top5()},
                  {"value_mse", accuracy.value_mse()},
                  {"value_sign", accuracy.value_sign()},
                  {"skipped_games", skipped_}});
      return;
    }
    fmt::print(
        "{} positions ({} games skipped)\ntop-1       {:.2f}%\ntop-5       {:.2f}%\nvalue MSE   "
        "{:.4f}\nvalue sign  {:.2f}%\n",
        accuracy.positions(), skipped_, 100 * accuracy.top1(), 100 * accuracy.top5(),
        accuracy.value_mse(), 100 * accuracy.value_sign());
  }

  void print(const Sets& sets) const {
    if (json_) {
      Json result = to_json(total_of(sets));
      for (const auto& [name, score] : sets) result["sets"][name] = to_json(score);
      print_json(result);
      return;
    }
    const auto row = [](std::string_view name, const Scorer::SetScore& score) {
      fmt::print("{:16} {:9} {:8} {:8.2f}% {:6}\n", printable(name), score.positions, score.correct,
                 100.0 * (score.positions - score.correct) / score.positions, score.exact);
    };
    fmt::print("set              positions  correct  mistakes  exact\n");
    for (const auto& [name, score] : sets) row(name, score);
    row("all", total_of(sets));
  }

  std::string game_;
  std::string player_;
  std::vector<std::string> files_;
  std::string held_out_;
  int threads_ = 0;
  bool json_ = false;
  std::uint64_t skipped_ = 0;
};

}  // namespace

CommandPtr score_command(const Catalog& catalog) { return std::make_unique<Score>(catalog); }

}  // namespace ludus::cli
