#include "core/players/match.h"

#include "cli/command.h"
#include "cli/output.h"
#include "cli/record_files.h"
#include "core/players/player_spec.h"
#include "core/util/threads.h"
#include "games/catalog.h"

namespace ludus::cli {
namespace {

constexpr int kGamesPerThread = 32;

class MatchCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.game(game_);
    arguments.required("a", players_[0], "The player whose results are reported");
    arguments.required("b", players_[1], "Its opponent");
    arguments.required("--games", games_, 1, 100'000'000,
                       "How many games; each opening is played twice");
    arguments.optional("--openings", openings_,
                       "A file with a position, or moves, on each line; otherwise random ones");
    arguments.optional("--out", out_, "Write the games to this file");
    arguments.optional("--threads", threads_, 0, 1024, "Threads that play games; 0 for every core");
    arguments.optional("--seed", seed_, 0, INT32_MAX, "For the openings and random players");
    arguments.json(json_);
  }

  void run() override {
    const Game& game = shipped_games().game(game_);
    const int threads = threads_or_all(threads_);
    Match match(game, parse_player(players_[0], game), parse_player(players_[1], game), threads,
                seed_);
    const std::function<Opening()> next_opening = openings(game);
    std::optional<RecordFile> out;
    if (!out_.empty()) out.emplace(out_);
    while (const int games = std::min(kGamesPerThread * threads, games_ - match.tally().games())) {
      std::vector<Opening> wave((games + 1) / 2);
      std::ranges::generate(wave, std::ref(next_opening));
      std::vector<Record> records = match.play(wave, games);
      if (out) save(records, *out);
    }
    if (out) out->finish();
    print(match.tally());
  }

 private:
  std::function<Opening()> openings(const Game& game) const {
    if (openings_.empty())
      return [book = RandomOpenings(game, seed_)]() mutable { return book.next(); };
    return [book = read_openings(openings_, game), next = std::size_t{0}]() mutable {
      return book[next++ % book.size()];
    };
  }

  void save(std::vector<Record>& records, RecordFile& out) const {
    for (std::size_t i = 0; i < records.size(); ++i) {
      records[i].mutable_first()->set_name(players_[i % 2]);
      records[i].mutable_second()->set_name(players_[1 - i % 2]);
      out.add(records[i]);
    }
  }

  void print(const Tally& tally) const {
    const auto [elo, error] = tally.elo();
    if (json_) {
      print_json({{"wins", tally.wins},
                  {"draws", tally.draws},
                  {"losses", tally.losses},
                  {"elo", elo},
                  {"elo_error", error}});
    } else {
      fmt::print("{} wins, {} draws, {} losses: Elo {:+.0f} ± {:.0f}\n", tally.wins, tally.draws,
                 tally.losses, elo, error);
    }
  }

  std::string game_;
  std::array<std::string, 2> players_;
  int games_ = 0;
  std::string openings_;
  std::string out_;
  int threads_ = 0;
  int seed_ = 0;
  bool json_ = false;
};

}  // namespace

CommandPtr match_command() { return std::make_unique<MatchCommand>(); }

}  // namespace ludus::cli
