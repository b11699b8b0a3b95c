#pragma once

#include <functional>

#include "core/cluster/registry.h"
#include "core/util/clock.h"
#include "learner/ranks/rank_config.h"

namespace ludus {

// Is called repeatedly with what is being waited for. It returns false to give up.
using WaitCallback = std::function<bool(const std::string&)>;

// A key-value store in Redis through which the ranks exchange their addresses. Each rendezvous has
// new keys, so that no rank reads what a dead one left. All calls may throw RedisUnavailable, and
// throw RankLost if the callback gives up.
class Rendezvous {
 public:
  // Returns once every rank is there. Each asks for an invitation under a new name, and rank 0
  // sends them all at once.
  Rendezvous(const RegistryAddress& registry, RankConfig ranks, Seconds timeout,
             WaitCallback on_wait);

  void post(const std::string& key, std::string_view value);
  // Waits for it, but no longer than the timeout.
  std::string read(const std::string& key);

 private:
  void invite_all();
  void await_invitation();
  void wait_for(const std::string& what) const;
  std::optional<std::string> get(const std::string& key);
  void set(const std::string& key, std::string_view value, Seconds lifetime);

  Redis redis_;
  std::string prefix_;
  RankConfig ranks_;
  Seconds timeout_;
  WaitCallback on_wait_;
  std::string id_;
};

}  // namespace ludus
