#pragma once

#include "core/cluster/redis.h"
#include "ludus/v1/registry.pb.h"

namespace ludus {

struct RegistryAddress {
  Address redis;
  std::string password;
  std::string run;  // Keeps the keys of runs that share a Redis apart.
};

// A run's models and verdicts in Redis. Every change is atomic. Any call may throw
// RedisUnavailable. Use it from one thread at a time.
class Registry {
 public:
  explicit Registry(const RegistryAddress& address)
      : redis_(address.redis, address.password), prefix_("ludus:{" + address.run + "}:") {}

  // The id of the run that filled the registry; nothing if it is empty.
  std::optional<std::string> owner();
  // Fills an empty registry, and leaves any other alone.
  void fill(const std::string& owner, const std::vector<v1::Verdict>& verdicts,
            std::string_view best_model);

  // Does nothing to an empty registry.
  void publish(const v1::Candidate& candidate, std::string_view model);
  std::optional<v1::Candidate> latest();

  // Returns false, and records nothing, if the candidate has a verdict already or the opponent is
  // no longer the best.
  bool record(const v1::Verdict& verdict, std::string_view model);
  bool is_judged(const std::string& id);
  // The verdict that promoted the best model.
  std::optional<v1::Verdict> best();
  std::vector<v1::Verdict> verdicts(std::size_t from);

  // A model that is neither latest nor best is kept for ten minutes.
  std::optional<std::string> model(const std::string& id);

 private:
  Redis::Reply run_script(std::string_view script, const std::vector<std::string_view>& arguments);
  std::optional<std::string> field(std::string_view name);

  Redis redis_;
  std::string prefix_;
};

// The last promotion; null if there is none.
const v1::Verdict* best_of(const std::vector<v1::Verdict>& verdicts);

}  // namespace ludus
