#include "core/arena/gate.h"

#include <fmt/core.h>

#include <cmath>

#include "core/arena/accuracy.h"
#include "core/arena/model_rating.h"
#include "core/util/clock.h"
#include "core/util/text.h"

namespace ludus {
namespace {

v1::Verdict make_verdict(const v1::Candidate& candidate, const v1::Verdict& best,
                         v1::Decision decision, std::string reason) {
  v1::Verdict verdict;
  *verdict.mutable_candidate() = candidate;
  verdict.set_opponent(best.candidate().id());
  verdict.set_decision(decision);
  verdict.set_reason(std::move(reason));
  verdict.set_time(unix_time());
  return verdict;
}

Sprt test_of(const GateSettings& settings) {
  return {0, settings.elo, settings.error, settings.error};
}

struct Conclusion {
  v1::Decision decision;
  std::string words;
};

Conclusion conclude(std::uint64_t best_step, const MatchScore& tally, const GateSettings& settings,
                    std::string_view cause) {
  const std::optional<v1::Decision> decision = sprt_decision(tally, settings);
  if (decision == v1::DECISION_PROMOTED)
    return {*decision, fmt::format("stronger than step {}", best_step)};
  if (decision) {
    const Elo elo = tally.elo();
    const bool weaker = elo.difference + elo.error < 0;
    return {*decision,
            fmt::format("{} step {}", weaker ? "weaker than" : "no clear gain over", best_step)};
  }
  return {v1::DECISION_INCONCLUSIVE,
          fmt::format("too close to call against step {}, and {}", best_step, cause)};
}

}  // namespace

v1::Verdict first_verdict(const v1::Candidate& candidate, bool rated) {
  v1::Verdict verdict =
      make_verdict(candidate, {}, v1::DECISION_PROMOTED, "the first model is the one to beat");
  if (rated) verdict.mutable_rating()->set_elo(0);
  return verdict;
}

std::optional<v1::Verdict> verdict_on_loss(const v1::Candidate& candidate,
                                           const v1::Verdict& best) {
  if (candidate.held_out().positions() == 0)
    return make_verdict(candidate, best, v1::DECISION_INCONCLUSIVE, "no game is held out yet");
  const v1::Accuracy* baseline = baseline_for(candidate, best.candidate());
  if (!baseline) return std::nullopt;
  const double loss = held_out_loss(candidate.held_out());
  const bool better = loss < held_out_loss(*baseline);
  return make_verdict(
      candidate, best, better ? v1::DECISION_PROMOTED : v1::DECISION_REJECTED,
      fmt::format("it predicts {} than step {}: held-out loss {:.4f} against {:.4f} on the same {} "
                  "positions",
                  better ? "better" : "no better", best.candidate().step(), loss,
                  held_out_loss(*baseline), baseline->positions()));
}

// No later model can take up the last one's gain, so its match may be longer.
int most_games(const v1::Candidate& candidate, const GateSettings& settings) {
  constexpr int kTimesLongerForTheLast = 4;
  return settings.games * (candidate.last() ? kTimesLongerForTheLast : 1);
}

std::optional<v1::Decision> sprt_decision(const MatchScore& tally, const GateSettings& settings) {
  const std::optional<bool> stronger = test_of(settings).verdict(tally);
  if (!stronger) return std::nullopt;
  return *stronger ? v1::DECISION_PROMOTED : v1::DECISION_REJECTED;
}

v1::Verdict verdict_on_match(const v1::Candidate& candidate, const v1::Verdict& best,
                             const MatchScore& tally, const GateSettings& settings,
                             std::string_view cause) {
  const auto [decision, words] = conclude(best.candidate().step(), tally, settings, cause);
  const std::string reason =
      fmt::format("{}: +{} ={} -{}, an Elo difference of {} (LLR {:+.2f} of ±{:.2f})", words,
                  tally.wins, tally.draws, tally.losses, to_text(tally.elo_or_bound()),
                  test_of(settings).llr(tally), test_of(settings).upper_bound());
  v1::Verdict verdict = make_verdict(candidate, best, decision, reason);
  verdict.set_wins(tally.wins);
  verdict.set_draws(tally.draws);
  verdict.set_losses(tally.losses);
  if (const auto rating = rating_after_match(best.rating(), tally); rating && best.has_rating())
    *verdict.mutable_rating() = *rating;
  return verdict;
}

void respect_pin(const v1::Verdict& best, v1::Verdict& verdict) {
  if (!best.pinned() || verdict.decision() != v1::DECISION_PROMOTED) return;
  verdict.set_decision(v1::DECISION_HELD);
  verdict.set_reason("it passed, but the best model is pinned; " + verdict.reason());
}

v1::Verdict verdict_by_hand(const v1::Verdict& known, const v1::Verdict& best, bool pinned,
                            std::string_view how) {
  v1::Verdict verdict = make_verdict(known.candidate(), best, v1::DECISION_PROMOTED,
                                     fmt::format("by hand, with {}", how));
  if (known.has_rating()) *verdict.mutable_rating() = known.rating();
  if (known.has_outcome_kept()) verdict.set_outcome_kept(known.outcome_kept());
  *verdict.mutable_anchors() = known.anchors();
  verdict.set_by_hand(true);
  verdict.set_pinned(pinned);
  return verdict;
}

std::string name_of(v1::Decision decision) {
  if (decision == v1::DECISION_UNSPECIFIED) return "unjudged";
  if (decision == v1::DECISION_PROMOTED) return "promoted";
  if (decision == v1::DECISION_HELD) return "held";
  return decision == v1::DECISION_REJECTED ? "rejected" : "inconclusive";
}

std::string describe(const v1::Verdict& verdict) {
  const std::string rating =
      verdict.has_rating() ? fmt::format(" (Elo {})", to_text(elo_of(verdict.rating()))) : "";
  return fmt::format("step {} {}{}: {}", verdict.candidate().step(), name_of(verdict.decision()),
                     rating, printable(verdict.reason()));
}

}  // namespace ludus
