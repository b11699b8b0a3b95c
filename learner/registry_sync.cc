#include "learner/registry_sync.h"

#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "learner/resumption.h"

namespace ludus {

namespace {

constexpr Seconds kEvictionCheckInterval{1};

}  // namespace

RegistrySync::RegistrySync(const RegistryAddress& address, RunFolder folder, KeepSettings keep)
    : registry_(address),
      run_name_(address.run),
      folder_(std::move(folder)),
      identity_(folder_.identity()),
      keep_(keep),
      verdicts_(folder_.verdicts()) {}

void RegistrySync::run(const std::stop_token& stop) {
  bool reachable = true;
  // The last round comes after the stop, so that no verdict is left behind.
  for (bool last = false; !last; pause(Seconds(0.05), stop)) {
    last = stop.stop_requested();
    try {
      synchronise();
      reachable = true;
    } catch (const RedisUnavailable& error) {
      if (std::exchange(reachable, false)) log::warn("waiting for {}", error.what());
    }
  }
}

void RegistrySync::synchronise() {
  const std::optional<std::string> owner = registry_.owner();
  if (owner && owner != identity_.id())
    throw InputError("Redis holds another run named {}; choose another --run", quote(run_name_));
  const auto fresh = owner ? new_verdicts() : std::nullopt;
  if (!fresh || !save(*fresh)) refill();
  try_to_send_models();

  std::unique_lock lock(mutex_);
  const std::optional<v1::RunStatus> status = std::exchange(status_, std::nullopt);
  const std::optional<v1::RunView> view = std::exchange(view_, std::nullopt);
  lock.unlock();
  if (status) registry_.report(identity_, *status, fault());
  if (view && fault().empty()) registry_.show(*view);
}

// Redis may evict any model, so now and then the two that others need are looked for.
void RegistrySync::send_models() {
  std::unique_lock lock(mutex_);
  const std::shared_ptr<const Offer> offered = offer_;
  lock.unlock();
  const bool checks_for_eviction = since_eviction_check_.elapsed() > kEvictionCheckInterval;
  if (checks_for_eviction) since_eviction_check_.restart();
  if (offered && (registry_.latest().value_or(v1::Candidate()).SerializeAsString() !=
                      offered->candidate.SerializeAsString() ||
                  (checks_for_eviction && !registry_.has_model(offered->candidate.id())))) {
    registry_.publish(offered->candidate, offered->model);
  }
  const v1::Verdict* best = best_of(verdicts_);
  if (!checks_for_eviction || !best || registry_.has_model(best->candidate().id())) return;
  if (const std::optional<std::string> model = folder_.model(best->candidate())) {
    registry_.put_back(best->candidate().id(), *model);
    log::warn("Redis had lost the best model, of step {}; it is back", best->candidate().step());
  }
}

void RegistrySync::try_to_send_models() {
  if (!fault().empty() && since_eviction_check_.elapsed() <= kEvictionCheckInterval) return;
  std::string cause;
  try {
    send_models();
  } catch (const RedisUnavailable& error) {
    if (error.is_out_of_memory()) registry_.drop_old_candidates();
    cause =
        error.is_out_of_memory()
            ? "Redis is out of memory, so no new model reaches the other roles; raise its maxmemory"
            : fmt::format("no new model reaches the other roles: {}", printable(error.what()));
    if (fault() != cause) log::warn("{}", cause);
  }
  const std::scoped_lock lock(mutex_);
  fault_ = cause;
}

// A Redis that comes back from its own files may be some verdicts behind.
std::optional<std::vector<v1::Verdict>> RegistrySync::new_verdicts() {
  if (verdicts_.empty()) return registry_.verdicts(0);
  std::vector<v1::Verdict> tail = registry_.verdicts(verdicts_.size() - 1);
  if (tail.empty() || tail[0].time() != verdicts_.back().time()) return std::nullopt;
  tail.erase(tail.begin());
  return tail;
}

void RegistrySync::refill() {
  if (const std::optional<v1::Verdict> restored = restore_best(folder_, verdicts_)) {
    const std::scoped_lock lock(mutex_);
    verdicts_.push_back(*restored);
    folder_.write_verdicts(verdicts_);
  }
  std::vector<std::string> models;
  for (const v1::Candidate& promoted : promoted_in(verdicts_)) {
    if (const std::optional<std::string> model = folder_.model(promoted))
      models.insert(models.begin(), *model);
    if (models.size() == Registry::kKeptModels) break;
  }
  if (!models.empty()) replace_file(folder_.best_model(), models.back());
  registry_.fill(identity_.id(), verdicts_, models);
}

bool RegistrySync::save(const std::vector<v1::Verdict>& fresh) {
  if (fresh.empty()) return true;
  std::vector<v1::Verdict> all = verdicts_;
  for (const v1::Verdict& verdict : fresh) {
    all.push_back(verdict);
    if (verdict.decision() != v1::DECISION_PROMOTED) continue;
    std::optional<std::string> model = registry_.model(verdict.candidate().id());
    if (!model) model = folder_.model(verdict.candidate());
    // The folder must never name a best model that it does not have.
    if (!model && &verdict == best_of(fresh)) return false;
    if (model) folder_.write_best(verdict.candidate(), *model);
  }
  folder_.write_verdicts(all);
  if (best_of(fresh) && keep_.models > 0) folder_.prune_models(promoted_in(all), keep_.models);
  const std::scoped_lock lock(mutex_);
  verdicts_ = std::move(all);
  return true;
}

void RegistrySync::offer(const v1::Candidate& candidate, std::string model) {
  const std::scoped_lock lock(mutex_);
  offer_ = std::make_shared<const Offer>(Offer{candidate, std::move(model)});
}

void RegistrySync::report(const v1::RunStatus& status) {
  const std::scoped_lock lock(mutex_);
  status_ = status;
}

void RegistrySync::show(v1::RunView view) {
  const std::scoped_lock lock(mutex_);
  view_ = std::move(view);
}

bool RegistrySync::has_verdict(const std::string& id) const {
  const std::scoped_lock lock(mutex_);
  return std::ranges::any_of(
      verdicts_, [&](const v1::Verdict& verdict) { return verdict.candidate().id() == id; });
}

std::vector<v1::Verdict> RegistrySync::verdicts_from(std::size_t count) const {
  const std::scoped_lock lock(mutex_);
  return {verdicts_.begin() + std::min(count, verdicts_.size()), verdicts_.end()};
}

std::optional<v1::Candidate> RegistrySync::best() const {
  const std::scoped_lock lock(mutex_);
  const v1::Verdict* promotion = best_of(verdicts_);
  return promotion ? std::optional(promotion->candidate()) : std::nullopt;
}

std::string RegistrySync::fault() const {
  const std::scoped_lock lock(mutex_);
  return fault_;
}

}  // namespace ludus
