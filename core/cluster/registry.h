#pragma once

#include "core/cluster/redis.h"
#include "core/run/verdicts.h"
#include "ludus/v1/registry.pb.h"
#include "ludus/v1/run.pb.h"

namespace ludus {

struct RegistryAddress {
  Address redis;
  std::string password;
  std::string run;     // Keeps the keys of runs that share a Redis apart.
  std::string user{};  // For a Redis with access control lists; empty for its default user.

  std::string key_prefix() const { return "ludus:{" + run + "}:"; }
};

// A run's models and verdicts in Redis. Every change is atomic. Any call may throw
// RedisUnavailable. Use it from one thread at a time.
class Registry {
 public:
  // It keeps this many of the newest candidates, and as many of the models last promoted.
  static constexpr std::size_t kKeptModels = 10;

  explicit Registry(const RegistryAddress& address)
      : redis_(address.redis, address.password, address.user), prefix_(address.key_prefix()) {}

  // The id of the run that filled the registry; nothing if it is empty.
  std::optional<std::string> owner();
  // Replaces the verdicts, unless the registry is another run's. `promoted` ends with the best.
  void fill(const std::string& owner, const std::vector<v1::Verdict>& verdicts,
            const std::vector<std::string>& promoted);

  // These three do nothing to an empty registry.
  void publish(const v1::Candidate& candidate, std::string_view model);
  // It gets through even when Redis is out of memory. `fault` is why publishing fails, if it does.
  void report(const v1::RunIdentity& identity, const v1::RunStatus& status,
              std::string_view fault = {});
  void show(const v1::RunView& view);

  // Puts a model before the gate, ahead of the learner's. It replaces any earlier offer.
  void offer(const v1::Candidate& candidate, std::string_view model);
  std::optional<v1::Candidate> offered();
  std::optional<v1::Candidate> latest();
  std::optional<v1::RunIdentity> identity();
  std::optional<v1::RunStatus> status();
  std::optional<v1::RunView> view();
  std::string publishing_fault();
  // Whether the learner has reported in the last few seconds.
  bool has_learner();

  // Reserves a candidate for one evaluator, for a few seconds from each call. Returns false if
  // another has it.
  bool reserve(const std::string& id, const std::string& evaluator);
  // Returns false, and records nothing, if the opponent is no longer the best. Unless the verdict
  // is by hand, it also does if the candidate has one already, or would replace a pinned model.
  bool record(const v1::Verdict& verdict, std::string_view model);
  bool is_judged(const std::string& id);
  // The verdict that promoted the best model.
  std::optional<v1::Verdict> best();
  std::vector<v1::Verdict> verdicts(std::size_t from);

  bool has_model(const std::string& id);
  // Nothing if it is missing or does not match its id.
  std::optional<std::string> model(const std::string& id);
  void put_back(const std::string& id, std::string_view model);
  void drop_model(const std::string& id);
  // Makes room by dropping the candidates that are neither the newest nor promoted.
  void drop_old_candidates();

 private:
  Redis::Reply run_script(std::string_view script, const std::vector<std::string_view>& arguments);
  std::optional<std::string> field(std::string_view name);

  Redis redis_;
  std::string prefix_;
};

// At most `most` of the items, evenly spaced and always including the last.
template <typename Item>
std::vector<Item> thinned(const std::vector<Item>& all, std::size_t most) {
  std::vector<Item> some(std::min(most, all.size()));
  for (std::size_t i = 0; i < some.size(); ++i)
    some[i] = all[(i + 1) * all.size() / some.size() - 1];
  return some;
}

}  // namespace ludus
