#include "core/players/net_player.h"

#include <algorithm>

#include "core/search/search.h"

namespace ludus {
namespace {

constexpr int kFullBatch = 16;

}  // namespace

std::vector<Analysis> NetPlayer::decide(std::span<const State* const> states,
                                        const Cancelled& cancelled) {
  if (!effort_.time) return search(states, cancelled);
  // The time is for each move, so positions cannot share it.
  std::vector<Analysis> answers;
  for (std::size_t i = 0; i < states.size(); ++i)
    answers.push_back(search(states.subspan(i, 1), cancelled).front());
  return answers;
}

std::vector<Analysis> NetPlayer::search(std::span<const State* const> states,
                                        const Cancelled& cancelled) {
  SearchOptions options;
  // Leaves in flight blur a search, so they stay a small part of it. Their number must not depend
  // on the other positions, or the answer would.
  options.leaves_at_once = std::clamp(effort_.visits / 100, 1, kFullBatch);
  options.memory /= std::max<std::size_t>(1, states.size());
  std::vector<Search> searches;
  searches.reserve(states.size());
  for (const State* state : states) searches.emplace_back(*state, options, 0);
  run_searches(searches, *evaluator_, {effort_.visits, effort_.time, cancelled});
  std::vector<Analysis> answers;
  answers.reserve(states.size());
  for (Search& finished : searches) answers.push_back(finished.analysis());
  return answers;
}

}  // namespace ludus
