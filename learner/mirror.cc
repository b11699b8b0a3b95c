#include "learner/mirror.h"

#include <algorithm>

#include "core/net/model.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus {
namespace {

// From either of the two copies that the folder keeps.
std::string read_best_model(const RunFolder& folder, const v1::Candidate& best) {
  for (const Path& path : {folder.promoted_model(best), folder.best_model()}) {
    std::string bytes = exists(path) ? read_model_file(path) : "";
    if (sha256_hex(bytes) == best.id()) return bytes;
  }
  throw InputError("the run's best model, {}, is missing or damaged",
                   printable(folder.promoted_model(best).string()));
}

}  // namespace

Mirror::Mirror(const RegistryAddress& address, RunFolder folder, std::string run_id)
    : registry_(address),
      run_name_(address.run),
      folder_(std::move(folder)),
      run_id_(std::move(run_id)),
      verdicts_(folder_.verdicts()) {}

void Mirror::run(const std::stop_token& stop) {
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

void Mirror::synchronise() {
  claim_registry();
  fetch_verdicts();
  std::unique_lock lock(mutex_);
  const std::shared_ptr<const Offer> offered = offer_;
  lock.unlock();
  if (offered && registry_.latest().value_or(v1::Candidate()).SerializeAsString() !=
                     offered->candidate.SerializeAsString()) {
    registry_.publish(offered->candidate, offered->model);
  }
}

void Mirror::claim_registry() {
  const std::optional<std::string> owner = registry_.owner();
  if (owner == run_id_) return;
  if (owner)
    throw InputError("Redis holds another run named {}; choose another --run", quote(run_name_));
  const v1::Verdict* best = best_of(verdicts_);
  const std::string model = best ? read_best_model(folder_, best->candidate()) : "";
  if (best) replace_file(folder_.best_model(), model);
  registry_.fill(run_id_, verdicts_, model);
}

void Mirror::fetch_verdicts() {
  const std::vector<v1::Verdict> fresh = registry_.verdicts(verdicts_.size());
  if (fresh.empty()) return;
  std::vector<v1::Verdict> all = verdicts_;
  for (const v1::Verdict& verdict : fresh) {
    all.push_back(verdict);
    if (verdict.decision() != v1::DECISION_PROMOTED) continue;
    const std::optional<std::string> model = registry_.model(verdict.candidate().id());
    // The folder must never name a best model that it does not have.
    if (!model && &verdict == best_of(fresh)) return;
    if (!model) continue;
    replace_file(folder_.promoted_model(verdict.candidate()), *model);
    replace_file(folder_.best_model(), *model);
  }
  folder_.write_verdicts(all);
  const std::scoped_lock lock(mutex_);
  verdicts_ = std::move(all);
}

void Mirror::offer(const v1::Candidate& candidate, std::string model) {
  const std::scoped_lock lock(mutex_);
  offer_ = std::make_shared<const Offer>(Offer{candidate, std::move(model)});
}

bool Mirror::has_verdict(const std::string& id) const {
  const std::scoped_lock lock(mutex_);
  return std::ranges::any_of(
      verdicts_, [&](const v1::Verdict& verdict) { return verdict.candidate().id() == id; });
}

}  // namespace ludus
