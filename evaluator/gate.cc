#include "evaluator/gate.h"

#include <fmt/core.h>

#include <cmath>

#include "core/players/accuracy.h"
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

}  // namespace

v1::Verdict first_verdict(const v1::Candidate& candidate, bool rated) {
  v1::Verdict verdict =
      make_verdict(candidate, {}, v1::DECISION_PROMOTED, "the first model is the one to beat");
  if (rated) verdict.mutable_rating()->set_elo(0);
  return verdict;
}

v1::Verdict verdict_on_loss(const v1::Candidate& candidate, const v1::Verdict& best) {
  const v1::Accuracy& old = best.candidate().held_out();
  if (candidate.held_out().positions() == 0)
    return make_verdict(candidate, best, v1::DECISION_INCONCLUSIVE, "no game is held out yet");
  const double loss = held_out_loss(candidate.held_out());
  if (candidate.held_out().sample() != old.sample()) {
    return make_verdict(
        candidate, best, v1::DECISION_PROMOTED,
        fmt::format("the held-out games have changed, so its loss of {:.4f} is the one to beat",
                    loss));
  }
  return make_verdict(
      candidate, best, loss < held_out_loss(old) ? v1::DECISION_PROMOTED : v1::DECISION_REJECTED,
      fmt::format("held-out loss {:.4f} against the best's {:.4f}", loss, held_out_loss(old)));
}

std::optional<v1::Decision> sprt_decision(const Tally& tally, const GateSettings& settings) {
  const std::optional<bool> stronger = tally.is_stronger(settings.elo, settings.error);
  if (!stronger) return std::nullopt;
  return *stronger ? v1::DECISION_PROMOTED : v1::DECISION_REJECTED;
}

v1::Verdict verdict_on_match(const v1::Candidate& candidate, const v1::Verdict& best,
                             const Tally& tally, const GateSettings& settings,
                             std::string_view cause) {
  const std::optional<v1::Decision> decision = sprt_decision(tally, settings);
  std::string reason = fmt::format(
      "+{} ={} -{} against step {} ({:+.0f} ± {:.0f}), LLR {:+.2f} of ±{:.2f}", tally.wins,
      tally.draws, tally.losses, best.candidate().step(), tally.elo().difference, tally.elo().error,
      tally.log_likelihood_ratio(settings.elo), sprt_bound(settings.error));
  if (!decision) reason += fmt::format("; {}", cause);
  v1::Verdict verdict =
      make_verdict(candidate, best, decision.value_or(v1::DECISION_INCONCLUSIVE), reason);
  verdict.set_wins(tally.wins);
  verdict.set_draws(tally.draws);
  verdict.set_losses(tally.losses);
  verdict.mutable_rating()->set_elo(best.rating().elo() + tally.elo().difference);
  verdict.mutable_rating()->set_error(std::hypot(best.rating().error(), tally.elo().error));
  return verdict;
}

void respect_pin(const v1::Verdict& best, v1::Verdict& verdict) {
  if (!best.pinned() || verdict.decision() != v1::DECISION_PROMOTED) return;
  verdict.set_decision(v1::DECISION_INCONCLUSIVE);
  verdict.set_reason(verdict.reason() + "; it passed, but the best model is pinned");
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
  return decision == v1::DECISION_REJECTED ? "rejected" : "inconclusive";
}

std::string describe(const v1::Verdict& verdict) {
  const std::string rating =
      verdict.has_rating()
          ? fmt::format(" at Elo {:.0f} ± {:.0f}", verdict.rating().elo(), verdict.rating().error())
          : "";
  return fmt::format("step {} {}{}: {}", verdict.candidate().step(), name_of(verdict.decision()),
                     rating, printable(verdict.reason()));
}

}  // namespace ludus
