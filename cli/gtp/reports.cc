#include "cli/gtp/reports.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/game/game.h"
#include "core/players/player.h"
#include "core/util/text.h"

namespace ludus::cli::gtp {
namespace {

std::vector<int> cells_by_status(const State& state, bool dead) {
  const std::vector<float> owners = state.likely_territory(1000, 0);
  std::vector<int> lost = dead_cells(state, owners);
  if (dead) return lost;
  std::vector<int> alive;
  for (int cell = 0; cell < std::ssize(owners); ++cell) {
    if (state.piece_at(cell) && std::ranges::count(lost, cell) == 0) alive.push_back(cell);
  }
  return alive;
}

}  // namespace

std::string analysis_line(const State& state, const Analysis& analysis, Dialect dialect) {
  const bool leela = dialect == Dialect::kLeelaZero;
  const auto rate = [&](float share) {
    return leela ? fmt::format("{:.0f}", 10'000 * share) : fmt::format("{:.4f}", share);
  };
  const std::vector<float> owners = leela ? std::vector<float>() : state.likely_territory(64, 0);
  const float lead =
      sign_of(state.to_move()) *
      (std::accumulate(owners.begin(), owners.end(), 0.0F) - state.komi().value_or(0));
  std::vector<std::string> parts;
  for (const Analysis::Candidate& candidate : analysis.candidates) {
    if (candidate.visits == 0 && !parts.empty()) continue;
    const float win_rate = (1 + candidate.value) / 2;
    const float lower_bound = std::max(0.0F, win_rate - 1 / std::sqrt(candidate.visits + 1.0F));
    parts.push_back(
        fmt::format("info move {} visits {} winrate {} {}prior {} lcb {} order {} pv {}",
                    state.name_of(candidate.move), candidate.visits, rate(win_rate),
                    leela ? "" : fmt::format("scoreLead {0:.1f} scoreMean {0:.1f} ", lead),
                    rate(candidate.prior), rate(lower_bound), parts.size(),
                    join(name_line(state, candidate), " ")));
  }
  if (dialect == Dialect::kKataGoWithOwnership) {
    parts.emplace_back("ownership");
    for (const float owner : owners)
      parts.push_back(fmt::format("{:.2f}", owner * sign_of(state.to_move())));
  }
  return join(parts, " ") + '\n';
}

std::string stones_by_status(const State& state, bool dead) {
  std::vector<std::string> names;
  for (const int cell : cells_by_status(state, dead))
    names.push_back(state.name_of(static_cast<Move>(cell)));
  return join(names, " ");
}

std::string final_score(const State& state) {
  const std::optional<Outcome> outcome = state.without(cells_by_status(state, true))->outcome();
  if (!outcome || !outcome->winner) return outcome ? "0" : "?";
  return fmt::format("{}+{}", *outcome->winner == Side::kFirst ? 'B' : 'W',
                     outcome->margin ? fmt::format("{}", std::abs(*outcome->margin)) : "");
}

}  // namespace ludus::cli::gtp
