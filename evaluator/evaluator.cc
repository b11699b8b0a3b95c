#include "evaluator/evaluator.h"

#include "core/arena/gate.h"
#include "core/arena/ladder.h"
#include "core/arena/match.h"
#include "core/arena/solved_positions.h"
#include "core/cluster/model_fetcher.h"
#include "core/players/player_spec.h"
#include "core/train/choose_device.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "evaluator/registry_watcher.h"
#include "evaluator/throttle.h"

namespace ludus {
namespace {

constexpr Seconds kTick{0.05};
constexpr int kPairsPerThread = 8;

class Evaluator {
 public:
  explicit Evaluator(const Role& role)
      : role_(role),
        settings_(role.preset.gate),
        registry_(role.registry),
        fetcher_(registry_, role.game, role.monitor),
        throttle_(settings_.share),
        ladder_(role.game, settings_),
        solved_(role.game, settings_.solved_positions),
        registry_watcher_(role) {
    for (const auto decision : {v1::DECISION_PROMOTED, v1::DECISION_REJECTED,
                                v1::DECISION_INCONCLUSIVE, v1::DECISION_HELD})
      verdicts_of(decision);
  }

  void run() {
    ThreadGroup observer(role_.stop);
    observer.spawn([&](const std::stop_token& stop) { registry_watcher_.watch(stop); });
    do {
      try {
        judge_newest();
      } catch (const RedisUnavailable& error) {
        role_.monitor.waiting(fmt::format("waiting for {}", error.what()));
      }
    } while (pause(kTick, observer.token()));
    observer.stop();
  }

 private:
  // A person's offer comes first, unless the run is waiting to end.
  std::optional<v1::Candidate> next_candidate() {
    const std::optional<v1::Candidate> latest = registry_.latest();
    const std::optional<v1::Candidate> offered = registry_.offered();
    const bool is_due = offered && !(latest && latest->last()) &&
                        !registry_.is_judged(offered->id()) &&
                        fetcher_.known_problem(*offered).empty();
    return is_due ? offered : latest;
  }

  void judge_newest() {
    const std::optional<v1::Candidate> candidate = next_candidate();
    if (!candidate || registry_.is_judged(candidate->id())) {
      role_.monitor.working("waiting for a new candidate");
      return;
    }
    if (!candidate->last() && throttle_.resting()) {
      role_.monitor.working(
          fmt::format("resting, to use {:g}% of the processor", 100 * settings_.share));
      return;
    }
    if (const std::string problem = fetcher_.known_problem(*candidate); !problem.empty()) {
      role_.monitor.working("waiting for a model to judge; " + problem);
      return;
    }
    if (!registry_watcher_.reserve(candidate->id(), registry_)) {
      role_.monitor.working("waiting for a candidate that no other evaluator has");
      return;
    }
    const ModelFetcher::Fetched model = fetch(*candidate);
    if (!model.model) return;
    const PlayerFactory challenger = gate_player(model.model);
    const std::optional<v1::Verdict> best = registry_.best();
    std::optional<v1::Verdict> verdict = judge(*candidate, challenger, best);
    if (!verdict) return;
    if (best) respect_pin(*best, *verdict);
    if (verdict->decision() == v1::DECISION_PROMOTED)
      measure(challenger, best.value_or(v1::Verdict()), *verdict);
    if (role_.stop.stop_requested()) return;
    if (!verdict->anchors().empty()) ladder_.rate(registry_.verdicts(0), *verdict);
    if (registry_.record(*verdict, model.bytes)) announce(*verdict);
  }

  // A model that this evaluator cannot read gets no verdict, because a later Ludus may read it.
  ModelFetcher::Fetched fetch(const v1::Candidate& candidate) {
    ModelFetcher::Fetched fetched = fetcher_.fetch(candidate);
    if (fetched.model) return fetched;
    registry_watcher_.release();
    role_.monitor.working("waiting for a model to judge; " + fetched.problem);
    return fetched;
  }

  void measure(const PlayerFactory& model, const v1::Verdict& best, v1::Verdict& verdict) {
    const v1::Candidate& candidate = verdict.candidate();
    role_.monitor.working(fmt::format("measuring step {} against the anchors", candidate.step()));
    throttle_.start_work();
    for (const std::string& anchor :
         ladder_.climb(model, best, verdict, {threads_for(candidate), cut_off_for(candidate)})) {
      verdict.set_reason(fmt::format("{}; the anchor {} broke down, so its games do not count",
                                     verdict.reason(), quote(anchor)));
      role_.monitor.counter("anchor_failures_total", "Matches in which an anchor broke down")
          .Increment();
    }
    if (const std::optional<double> share = solved_.share_kept(*model(0), cut_off_for(candidate)))
      verdict.set_outcome_kept(*share);
    throttle_.end_work();
  }

  // Whether the run's last model has arrived, which cancels any other match.
  Cancelled cut_off_for(const v1::Candidate& candidate) const {
    return [this, last = candidate.last(), deadline = candidate.judge_by()] {
      return role_.stop.stop_requested() ||
             (last ? deadline > 0 && unix_time() > deadline : registry_watcher_.last_is_out());
    };
  }

  std::optional<v1::Verdict> judge(const v1::Candidate& candidate, const PlayerFactory& challenger,
                                   const std::optional<v1::Verdict>& best) {
    if (!best)
      return first_verdict(candidate, !role_.preset.gates_on_loss() && settings_.anchors.empty());
    if (role_.preset.gates_on_loss() && !candidate.offered()) {
      role_.monitor.working("waiting for the learner to measure both models on the same positions");
      return verdict_on_loss(candidate, *best);
    }
    const SharedModel best_model = fetch(best->candidate()).model;
    if (!best_model) return std::nullopt;

    Match match(role_.game, challenger, gate_player(best_model), {threads_for(candidate)});
    const std::string cause = play(match, candidate, *best);
    if (is_superseded(*best) || (match.tally().games() == 0 && !candidate.last()))
      return std::nullopt;
    return verdict_on_match(candidate, *best, match.tally(), settings_, cause);
  }

  // Another evaluator or a person has promoted a model, so a verdict would not count.
  bool is_superseded(const v1::Verdict& best) {
    return registry_.best().value_or(best).candidate().id() != best.candidate().id();
  }

  int threads_for(const v1::Candidate& candidate) const {
    return candidate.last() ? usable_cores() : throttle_.threads();
  }

  // It searches as the gateway and `ludus match` will.
  PlayerFactory gate_player(const SharedModel& model) const {
    return player_of(model, {{"visits", std::to_string(settings_.visits)},
                             {"precision", std::string(name_of(role_.preset.precision))},
                             {"device", std::string(name_of(choice_of(role_.device)))}});
  }

  // Plays batches of games until the SPRT decides. Otherwise returns what ended the match.
  std::string play(Match& match, const v1::Candidate& candidate, const v1::Verdict& best) {
    const Cancelled cut_off = cut_off_for(candidate);
    RandomOpenings book(role_.game, combine(role_.preset.seed, candidate.id()));
    while (!sprt_decision(match.tally(), settings_) && !cut_off() && !is_superseded(best)) {
      const int pairs = std::min(kPairsPerThread * threads_for(candidate),
                                 (most_games(candidate, settings_) - match.tally().games()) / 2);
      if (pairs == 0) return "the limit of gate.games is reached";
      role_.monitor.working(
          fmt::format("judging step {}: {} games played", candidate.step(), match.tally().games()));
      if (!candidate.last() && throttle_.resting()) {
        pause(kTick, role_.stop);
        continue;
      }
      std::vector<Line> openings(pairs);
      for (Line& opening : openings) opening = book.next();
      throttle_.start_work();
      const std::size_t played = match.play(openings, 2 * pairs, cut_off).size();
      throttle_.end_work();
      role_.monitor.counter("games_total", "Games played in matches").Increment(played);
    }
    return candidate.last() ? "the time is up" : "it gave way to the last model";
  }

  prometheus::Counter& verdicts_of(v1::Decision decision) const {
    return role_.monitor.counter("verdicts_total", "Candidates judged",
                                 {{"decision", name_of(decision)}});
  }

  void announce(const v1::Verdict& verdict) const {
    log::info("{}", describe(verdict));
    verdicts_of(verdict.decision()).Increment();
  }

  const Role& role_;
  const GateSettings& settings_;
  Registry registry_;
  ModelFetcher fetcher_;
  Throttle throttle_;
  Ladder ladder_;
  SolvedPositions solved_;
  RegistryWatcher registry_watcher_;
};

}  // namespace

void run_evaluator(const Role& role) { Evaluator(role).run(); }

}  // namespace ludus
