#include "cli/tournaments/tables.h"
#include "core/run/run_folder.h"
#include "core/run/verdicts.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

constexpr std::size_t kMostPlayers = 100;

class TournamentCommand final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("players", players_,
                       "The players. A run folder stands for the models that the run promoted");
    arguments.optional("--game", game_, "The game; otherwise that of the run folder");
    arguments.required("--games", request_.games, 1, 1'000'000, "How many games each pair plays");
    arguments.flag("--gauntlet", request_.gauntlet, "Only the first player meets the others");
    arguments.optional("--dir", folder_, "Where its games are kept; otherwise under tournaments/");
    arguments.optional("--models", models_, 1, kMostPlayers, "The most models to take from a run");
    arguments.optional("--visits", visits_, 0, INT32_MAX, "For each move of a run's models");
    request_.match.declare(arguments);
    arguments.json(json_);
  }

  void run() override {
    const std::stop_token stop = stop_on_signal();
    for (const std::string& player : players_) enter(player);
    if (game_.empty()) throw InputError("--game is required");
    if (request_.players.size() < 2 || request_.players.size() > kMostPlayers)
      throw InputError("a tournament needs 2 to {} players, not {}", kMostPlayers,
                       request_.players.size());
    request_.game = &catalog().game(game_);
    const Path folder = folder_.empty() ? default_folder(request_) : Path(folder_);
    const Standings standings = play_tournament(request_, folder, catalog(), stop);
    json_ ? print_json(to_json(standings))
          : fmt::print("{}The games are in {}\n", to_table(standings),
                       printable(standings.games_file.string()));
    if (!standings.is_complete)
      throw std::runtime_error("the tournament was interrupted; the same command resumes it");
  }

 private:
  void enter(const std::string& player) {
    const RunFolder run(player);
    if (std::error_code ignored; !is_directory(run.root(), ignored) || !run.holds_run()) {
      request_.players.push_back(player);
      request_.names.push_back(player);
      return;
    }
    if (game_.empty()) game_ = game_of(run.identity());
    std::vector<v1::Candidate> kept = promoted_in(run.verdicts());
    std::erase_if(kept, [&](const auto& each) { return !exists(run.promoted_model(each)); });
    const std::size_t count = std::min<std::size_t>(kept.size(), models_);
    // They are evenly spaced, from the oldest to the best.
    for (std::size_t i = count; i-- > 0;) {
      const v1::Candidate& model =
          kept[i * (kept.size() - 1) / std::max<std::size_t>(1, count - 1)];
      request_.players.push_back(
          fmt::format("net:{},visits={}", run.promoted_model(model).string(), visits_));
      request_.names.push_back(fmt::format("{}, step {}", player, model.step()));
    }
  }

  std::vector<std::string> players_;
  std::string game_;
  std::string folder_;
  int models_ = 8;
  int visits_ = 32;
  TournamentRequest request_{};
  bool json_ = false;
};

}  // namespace

CommandPtr tournament_command(const Catalog& catalog) {
  return std::make_unique<TournamentCommand>(catalog);
}

}  // namespace ludus::cli
