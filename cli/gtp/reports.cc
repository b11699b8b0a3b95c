#include "cli/gtp/reports.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/players/player.h"
#include "core/util/text.h"
#include "games/go/playouts.h"

namespace ludus::cli::gtp {
namespace {

// For Black. Empty in a game other than Go.
std::vector<float> ownership(const State& state, int playouts) {
  const auto* position = dynamic_cast<const go::Position*>(&state);
  return position ? go::estimate_ownership(*position, playouts) : std::vector<float>();
}

std::vector<int> cells_by_status(const State& state, bool dead) {
  const std::vector<float> owners = ownership(state, 1000);
  std::vector<int> cells;
  for (int cell = 0; cell < std::ssize(owners); ++cell) {
    const std::optional<Piece> stone = state.piece_at(cell);
    if (stone && (owners[cell] * sign_of(stone->side) < -0.4F) == dead) cells.push_back(cell);
  }
  return cells;
}

}  // namespace

std::string analysis_line(const State& state, const Analysis& analysis, Dialect dialect) {
  const bool leela = dialect == Dialect::kLeelaZero;
  const auto rate = [&](float share) {
    return leela ? fmt::format("{:.0f}", 10'000 * share) : fmt::format("{:.4f}", share);
  };
  const std::vector<float> owners = leela ? std::vector<float>() : ownership(state, 64);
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
  const std::optional<Outcome> outcome = state.outcome_without(cells_by_status(state, true));
  if (!outcome || !outcome->winner) return outcome ? "0" : "?";
  return fmt::format("{}+{}", *outcome->winner == Side::kFirst ? 'B' : 'W',
                     outcome->margin ? fmt::format("{}", std::abs(*outcome->margin)) : "");
}

}  // namespace ludus::cli::gtp
