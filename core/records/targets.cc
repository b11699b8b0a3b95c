#include "core/records/targets.h"

#include <numeric>

namespace ludus {

std::optional<float> value_target(const Record& record, int ply, State& state, double lambda) {
  const std::optional<float> result = value_for(record.result(), Side::kFirst);
  if (!result || !(record.has_search() || record.played_out())) return result;
  const auto& searched = record.search().values();
  double value = 0;
  double weight_left = 1;
  for (; ply < record.moves_size(); state.play(move_at(record, ply++))) {
    const int place = ply - static_cast<int>(record.opening_moves());
    if (place >= searched.size()) continue;
    value += weight_left * (1 - lambda) * searched[place] * sign_of(state.to_move());
    weight_left *= lambda;
  }
  return static_cast<float>(value + weight_left * *result);
}

std::vector<WeightedMove> policy_target(const Record& record, int ply) {
  const v1::SearchTargets& search = record.search();
  const int place = ply - static_cast<int>(record.opening_moves());
  if (place < 0 || place >= search.policy_sizes_size() || search.policy_sizes(place) == 0)
    return {{move_at(record, ply), 1}};
  const auto sizes = search.policy_sizes().begin();
  auto entry = static_cast<int>(std::accumulate(sizes, sizes + place, 0U));
  std::vector<WeightedMove> moves(search.policy_sizes(place));
  for (WeightedMove& move : moves) {
    move = {static_cast<Move>(search.policy_moves(entry)), search.policy_weights(entry)};
    ++entry;
  }
  return moves;
}

}  // namespace ludus
