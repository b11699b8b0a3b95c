#include "core/records/targets.h"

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

}  // namespace ludus
