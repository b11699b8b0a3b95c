#include "core/arena/match.h"

#include <fmt/format.h>

#include "cli/arguments/match.h"
#include "cli/arguments/sprt.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/records/record_files.h"
#include "core/players/player_spec.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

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
    sprt_arguments_.declare(arguments);
    setup_.declare(arguments);
    arguments.json(json_);
  }

  void run() override {
    const Game& game = catalog().game(game_);
    sprt_ = sprt_arguments_.test();
    std::optional<RecordFile> out;
    if (!setup_.out.empty()) out.emplace(setup_.out, catalog()).expect(game);
    const std::function<Line()> next_opening = setup_.book(game, catalog());
    // Ctrl-C reports and saves the games so far.
    const std::stop_token stop = stop_on_signal();
    Match::Options options = setup_.options(games_);
    options.progress = &counts_;
    options.comments = out.has_value();
    Match match(game, parse_player(players_[0], game), parse_player(players_[1], game), options);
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
    return sprt_ ? sprt_->verdict(tally) : std::nullopt;
  }

  std::string verdict_text(const MatchScore& tally) const {
    if (!verdict(tally)) return "inconclusive";
    if (sprt_->elo0 < 0) return *verdict(tally) ? "not weaker" : "weaker";
    return *verdict(tally) ? "stronger" : "not stronger";
  }

  std::string llr_text(const MatchScore& tally) const {
    return fmt::format("LLR {:+.2f} ({:+.2f}, {:+.2f}) for Elo {:g} against {:g}",
                       sprt_->llr(tally), sprt_->lower_bound(), sprt_->upper_bound(), sprt_->elo1,
                       sprt_->elo0);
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
    if (shown_.games() == 0) return counts_.describe(games_);
    return fmt::format("{}: {}{}", counts_.describe(games_), describe(shown_),
                       sprt_ ? ", " + llr_text(shown_) : "");
  }

  void print_as_json(const Match& match) const {
    const MatchScore& tally = match.tally();
    const auto& [a, b] = match.faults();
    Json result = {{"wins", tally.wins},
                   {"draws", tally.draws},
                   {"losses", tally.losses},
                   {"elo", tally.elo().difference},
                   {"elo_error", tally.elo().error},
                   {"elo_bound", json_of(tally.elo_or_bound().bound)},
                   {"distinct_games", distinct_.size()},
                   {"pairs", tally.pairs},
                   {"lost_on_time", {a.on_time, b.on_time}},
                   {"forfeits", {a.forfeits, b.forfeits}}};
    if (sprt_) {
      result.update({{"sprt", verdict_text(tally)},
                     {"llr", sprt_->llr(tally)},
                     {"llr_bounds", {sprt_->lower_bound(), sprt_->upper_bound()}}});
    }
    print_json(result);
  }

  void print_as_text(const Match& match) const {
    const MatchScore& tally = match.tally();
    fmt::print("{}\n{} of {} games were distinct{}\n", describe(tally), distinct_.size(),
               tally.games(), tally.repeats > 0 ? "; a repeated pair is no evidence" : "");
    fmt::print("pairs by A's points, from 0 to 2: {}\n", fmt::join(tally.pairs, " "));
    for (const int i : {0, 1}) {
      if (const auto [on_time, forfeits] = match.faults()[i]; on_time + forfeits > 0)
        fmt::print("{} ran out of time in {} and forfeited {}\n", quote(players_[i]), on_time,
                   forfeits);
    }
    if (sprt_) fmt::print("{}\nSPRT: {}\n", llr_text(tally), verdict_text(tally));
  }

  std::string game_;
  std::array<std::string, 2> players_;
  int games_ = 0;
  MatchArguments setup_;
  SprtArguments sprt_arguments_;
  std::optional<Sprt> sprt_;
  bool json_ = false;
  std::unordered_set<std::uint64_t> distinct_;
  MatchProgress counts_;
  std::mutex mutex_;
  MatchScore shown_;
};

}  // namespace

CommandPtr match_command(const Catalog& catalog) { return std::make_unique<MatchCommand>(catalog); }

}  // namespace ludus::cli
