#include "core/players/uct_player.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/search/uct/uct.h"

namespace ludus {
namespace {

constexpr Limits kUsualLimits{.time = Seconds(1)};

class UctPlayer final : public Player {
 public:
  UctPlayer(std::shared_ptr<const Playouts> playouts, Limits limits, std::uint64_t seed)
      : playouts_(std::move(playouts)), limits_(limits), rng_(seed) {}

  Analysis think(const MoveRequest& question, const SearchObserver& observer) override {
    const Limits limits = limits_.with(question.limits, kUsualLimits);
    const TimeBudget budget(limits);
    // A float counts wins exactly only this far.
    const std::int64_t visits =
        std::min<std::int64_t>(limits.visits.value_or(INT32_MAX),
                               std::int64_t{64} << std::min(limits.depth.value_or(17), 17));
    // A limit on visits is a level of play, which a kept tree would change.
    const bool keeps_tree =
        question.line && observer.only.empty() && !limits.visits && !limits.depth;
    const auto moves = keeps_tree && line_ ? question.line->moves_since(*line_) : std::nullopt;
    if (!moves || !search_->move_root(*moves))
      search_.emplace(*question.state, *playouts_, observer, rng_);
    line_ = keeps_tree ? std::optional(*question.line) : std::nullopt;
    UctSearch& search = *search_;
    for (Stopwatch since_report; std::cmp_less(search.visits(), visits); search.visit()) {
      if (search.visits() % 8 != 1) continue;
      if (observer.is_cancelled() || budget.enough(search.is_unclear())) break;
      if (observer.progress && since_report.elapsed() > kReportInterval) {
        since_report.restart();
        observer.progress(search.analysis());
      }
    }
    return search.analysis();
  }

  void new_game() override { line_.reset(); }

 private:
  std::shared_ptr<const Playouts> playouts_;
  Limits limits_;
  Rng rng_;
  std::optional<UctSearch> search_;
  std::optional<Line> line_;  // The game at the root of `search_`, if that may be continued.
};

}  // namespace

PlayerFactory uct_factory(PlayerSpec& spec, std::shared_ptr<const Playouts> playouts) {
  spec.expect_no_argument();
  return [playouts = std::move(playouts), limits = spec.take_limits()](std::uint64_t seed) {
    return std::make_unique<UctPlayer>(playouts, limits, seed);
  };
}

}  // namespace ludus
