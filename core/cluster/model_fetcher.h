#pragma once

#include <map>

#include "core/cluster/monitor.h"
#include "core/cluster/registry.h"
#include "core/model/model.h"

namespace ludus {

// Reads models out of the registry. One that cannot be read is logged and counted once, and does
// not end the role. Use it from one thread.
class ModelFetcher {
 public:
  struct Fetched {
    SharedModel model{};  // Null if the model is missing or unreadable.
    std::string bytes{};
    std::string problem{};  // Why not, as a sentence.
  };

  ModelFetcher(Registry& registry, const Game& game, Monitor& monitor);

  // Throws RedisUnavailable. If the very first model is another game's, the role was started with
  // the wrong preset, and it throws InputError.
  Fetched fetch(const v1::Candidate& candidate);
  // Why the model was refused before; empty if it was not.
  std::string known_problem(const v1::Candidate& candidate) const;

 private:
  Fetched refuse(const v1::Candidate& candidate, std::string_view cause);
  bool is_for_another_game(std::string_view bytes) const;

  Registry& registry_;
  const Game& game_;
  prometheus::Counter& refusals_;
  std::map<std::string, std::string> refused_;  // The problem with each id.
  bool has_read_one_ = false;
};

}  // namespace ludus
