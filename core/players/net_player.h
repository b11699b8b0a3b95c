#pragma once

#include "core/players/player.h"
#include "core/search/network_evaluator.h"
#include "core/util/clock.h"

namespace ludus {

struct Effort {
  int visits = 800;  // 0 is the bare network.
  std::optional<Seconds> time{};
};

// Searches with a model, and plays the best move that it finds.
class NetPlayer final : public Player {
 public:
  NetPlayer(const SharedModel& model, const NetworkOptions& options, Effort effort)
      : evaluator_(make_evaluator(model, options)), effort_(effort) {}

  void set_effort(Effort effort) { effort_ = effort; }
  std::vector<Analysis> decide(std::span<const State* const> states,
                               const Cancelled& cancelled) override;

 private:
  std::vector<Analysis> search(std::span<const State* const> states, const Cancelled& cancelled);

  std::unique_ptr<Evaluator> evaluator_;
  Effort effort_;
};

}  // namespace ludus
