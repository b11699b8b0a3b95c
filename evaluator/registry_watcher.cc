#include "evaluator/registry_watcher.h"

#include "core/arena/ladder.h"
#include "core/util/random.h"
#include "core/util/threads.h"

namespace ludus {

RegistryWatcher::RegistryWatcher(const Role& role)
    : role_(role), name_(std::to_string(fresh_seed())) {}

void RegistryWatcher::watch(const std::stop_token& stop) {
  Registry registry(role_.registry);
  for (Stopwatch since_renewed; pause(Seconds(0.05), stop);) {
    try {
      last_is_out_ = registry.latest().value_or(v1::Candidate()).last();
      if (since_renewed.elapsed() < Seconds(0.5)) continue;
      since_renewed.restart();
      if (const std::string id = reserved(); !id.empty()) registry.reserve(id, name_);
      if (const std::optional<v1::Verdict> best = registry.best()) show(*best);
    } catch (const RedisUnavailable&) {
      last_is_out_ = false;
    }
  }
}

bool RegistryWatcher::reserve(const std::string& id, Registry& registry) {
  const bool granted = registry.reserve(id, name_);
  const std::scoped_lock lock(mutex_);
  reserved_ = granted ? id : "";
  return granted;
}

void RegistryWatcher::release() {
  const std::scoped_lock lock(mutex_);
  reserved_.clear();
}

std::string RegistryWatcher::reserved() const {
  const std::scoped_lock lock(mutex_);
  return reserved_;
}

// From the registry, so that every evaluator shows the same, whichever gave the verdict.
void RegistryWatcher::show(const v1::Verdict& best) const {
  Monitor& monitor = role_.monitor;
  monitor.gauge("best_step", "The best model's training step").Set(best.candidate().step());
  monitor.gauge("best_time_seconds", "When it was promoted, since 1970").Set(best.time());
  monitor.gauge("best_pinned", "1 if it is pinned").Set(best.pinned());
  monitor.gauge("best_elo", "The best model's rating").Set(best.rating().elo());
  monitor.gauge("best_elo_error", "Half the width of its 95% interval").Set(best.rating().error());
  monitor.gauge("best_elo_bound", "1 if the rating is only a lower bound, -1 if only an upper one")
      .Set((best.rating().bound() == v1::BOUND_LOWER) - (best.rating().bound() == v1::BOUND_UPPER));
  for (const v1::AnchorResult& result : best.anchors()) {
    monitor
        .gauge("anchor_score", "The share of points that a best model last took from an anchor",
               {{"anchor", result.player()}})
        .Set(score_in(result));
  }
  if (!best.has_outcome_kept()) return;
  monitor.gauge("outcome_kept", "The share of solved positions in which it keeps the outcome")
      .Set(best.outcome_kept());
}

}  // namespace ludus
