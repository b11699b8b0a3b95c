#include "core/arena/match.h"

#include "cli/arguments/match.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/records/record_files.h"
#include "core/players/player_spec.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

constexpr double kSprtError = 0.05;

std::string describe(const MatchScore& tally) {
  const Elo elo = tally.elo_or_bound();
  const std::string text = elo.bound == Elo::Bound::kNone
                               ? fmt::format("{:+.0f} ± {:.0f}", elo.difference, elo.error)
                               : to_text(elo);
  return fmt::format("{} wins, {} draws, {} losses: Elo {}", tally.wins, tally.draws, tally.losses,
                     text);
}

class MatchCommand final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.game(game_);
    arguments.required("a", players_[0], "The player whose results are reported");
    arguments.required("b", players_[1], "Its opponent");
    arguments.required("--games", games_, 1, 100'000'000,
                       "How many games; each opening is played twice");
    arguments.optional("--sprt", sprt_, 0, 1000,
                       "Stop once it is clear whether A is this many Elo stronger, or no stronger");
    setup_.declare(arguments);
    arguments.json(json_);
  }

  void run() override {
    const Game& game = catalog().game(game_);
    const std::function<Line()> next_opening = setup_.book(game, catalog());
    // Ctrl-C reports and saves the games so far.
    const std::stop_token stop = stop_on_signal();
    Match::Options options = setup_.options(games_);
    options.progress = &counts_;
    Match match(game, parse_player(players_[0], game), parse_player(players_[1], game), options);
    std::optional<RecordFile> out;
    if (!setup_.out.empty()) out.emplace(setup_.out, catalog());
    for (const Progress progress([&] { return progress_line(); });
         match.tally().games() < games_ && !verdict(match.tally()) && !stop.stop_requested();) {
      const int games =
          std::min((match.batches() ? 32 : 10) * options.threads, games_ - match.tally().games());
      std::vector<Line> wave((games + 1) / 2);
      std::ranges::generate(wave, std::ref(next_opening));
      std::vector<Record> records = match.play(wave, games, [&] { return stop.stop_requested(); });
      keep(records, out);
      const std::scoped_lock lock(mutex_);
      shown_ = match.tally();
    }
    if (out) out->finish();
    json_ ? print_as_json(match) : print_as_text(match);
    if (stop.stop_requested()) throw std::runtime_error("the match was interrupted");
  }

 private:
  std::optional<bool> verdict(const MatchScore& tally) const {
    return sprt_ > 0 ? tally.is_stronger(sprt_, kSprtError) : std::nullopt;
  }

  std::string verdict_text(const MatchScore& tally) const {
    if (!verdict(tally)) return "inconclusive";
    return *verdict(tally) ? "stronger" : "not stronger";
  }

  void keep(std::vector<Record>& records, std::optional<RecordFile>& out) {
    for (std::size_t i = 0; i < records.size(); ++i) {
      distinct_.insert(combine(hash_of_moves(records[i]), records[i].start()));
      records[i].mutable_first()->set_name(printable(players_[i % 2]));
      records[i].mutable_second()->set_name(printable(players_[1 - i % 2]));
      if (out) out->add(records[i]);
    }
  }

  std::string progress_line() {
    const std::scoped_lock lock(mutex_);
    return counts_.describe(games_) + (shown_.games() > 0 ? ": " + describe(shown_) : "");
  }

  void print_as_json(const Match& match) const {
    const MatchScore& tally = match.tally();
    Json result = {{"wins", tally.wins},
                   {"draws", tally.draws},
                   {"losses", tally.losses},
                   {"elo", tally.elo().difference},
                   {"elo_error", tally.elo().error},
                   {"elo_bound", json_of(tally.elo_or_bound().bound)},
                   {"distinct_games", distinct_.size()},
                   {"lost_on_time", match.faults().on_time},
                   {"forfeits", match.faults().forfeits}};
    if (sprt_ > 0) result["sprt"] = verdict_text(tally);
    print_json(result);
  }

  void print_as_text(const Match& match) const {
    fmt::print("{}\n{} of {} games were distinct\n", describe(match.tally()), distinct_.size(),
               match.tally().games());
    const auto& [on_time, forfeits] = match.faults();
    for (const int i : {0, 1}) {
      if (on_time[i] + forfeits[i] > 0)
        fmt::print("{} lost {} on time and forfeited {}\n", quote(players_[i]), on_time[i],
                   forfeits[i]);
    }
    if (sprt_ > 0) fmt::print("SPRT: {}\n", verdict_text(match.tally()));
  }

  std::string game_;
  std::array<std::string, 2> players_;
  int games_ = 0;
  MatchArguments setup_;
  int sprt_ = 0;
  bool json_ = false;
  std::unordered_set<std::uint64_t> distinct_;
  MatchProgress counts_;
  std::mutex mutex_;
  MatchScore shown_;
};

}  // namespace

CommandPtr match_command(const Catalog& catalog) { return std::make_unique<MatchCommand>(catalog); }

}  // namespace ludus::cli
