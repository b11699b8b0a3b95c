#include "core/arena/match.h"

#include "cli/command.h"
#include "cli/output.h"
#include "cli/records/record_files.h"
#include "core/players/player_spec.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

constexpr double kSprtError = 0.05;

std::optional<Clock> parse_clock(std::string_view text) {
  if (text.empty()) return std::nullopt;
  const std::size_t plus = text.find('+');
  const double base = parse_number<double>(text.substr(0, plus)).value_or(0);
  const double increment =
      plus == std::string_view::npos ? 0 : parse_number<double>(text.substr(plus + 1)).value_or(-1);
  if (base <= 0 || increment < 0 || base + increment > 1e6)
    throw InputError("--clock must be seconds and an increment, such as 5+0.05");
  return Clock{Seconds(base), Seconds(increment)};
}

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
    arguments.optional("--openings", openings_,
                       "Records, or a position or moves on each line; otherwise random ones");
    arguments.optional("--clock", clock_, "Each side's seconds and increment, such as 5+0.05");
    arguments.optional("--sprt", sprt_, 0, 1000,
                       "Stop once it is clear whether A is this many Elo stronger, or no stronger");
    arguments.optional("--out", out_, "Write the games to this file");
    arguments.optional("--threads", threads_, 0, 1024, "Threads that play games; 0 for every core");
    arguments.optional("--seed", seed_, 0, INT32_MAX,
                       "For the choice of openings, and for random players");
    arguments.json(json_);
  }

  void run() override {
    const Game& game = catalog().game(game_);
    const int threads = std::min(threads_or_all(threads_), games_);
    const std::function<Line()> next_opening = openings(game);
    // Ctrl-C reports and saves the games so far.
    const std::stop_token stop = stop_on_signal();
    Match match(game, parse_player(players_[0], game), parse_player(players_[1], game),
                {threads, static_cast<std::uint64_t>(seed_), parse_clock(clock_)});
    std::optional<RecordFile> out;
    if (!out_.empty()) out.emplace(out_, catalog());
    while (match.tally().games() < games_ && !verdict(match.tally()) && !stop.stop_requested()) {
      const int games =
          std::min((match.batches() ? 32 : 10) * threads, games_ - match.tally().games());
      std::vector<Line> wave((games + 1) / 2);
      std::ranges::generate(wave, std::ref(next_opening));
      std::vector<Record> records = match.play(wave, games, [&] { return stop.stop_requested(); });
      keep(records, out);
      show_progress(match.tally());
    }
    if (out) out->finish();
    json_ ? print_as_json(match) : print_as_text(match);
    if (stop.stop_requested()) throw std::runtime_error("the match was interrupted");
  }

 private:
  // Opening books are sorted, so they are shuffled to get varied games.
  std::function<Line()> openings(const Game& game) const {
    if (openings_.empty())
      return [book = RandomOpenings(game, seed_)]() mutable { return book.next(); };
    std::vector<Line> book = read_openings(openings_, game, catalog());
    std::ranges::shuffle(book, Rng(seed_));
    return [book = std::move(book), next = std::size_t{0}]() mutable {
      return book[next++ % book.size()];
    };
  }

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

  void show_progress(const MatchScore& tally) {
    if (since_progress_.elapsed() < Seconds(5)) return;
    since_progress_.restart();
    fmt::print(stderr, "{} of {} games: {}\n", tally.games(), games_, describe(tally));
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
  std::string openings_;
  std::string clock_;
  int sprt_ = 0;
  std::string out_;
  int threads_ = 0;
  int seed_ = 0;
  bool json_ = false;
  std::unordered_set<std::uint64_t> distinct_;
  Stopwatch since_progress_;
};

}  // namespace

CommandPtr match_command(const Catalog& catalog) { return std::make_unique<MatchCommand>(catalog); }

}  // namespace ludus::cli
