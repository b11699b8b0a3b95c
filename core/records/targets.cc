#include "core/records/targets.h"

#include <cmath>

namespace ludus {

std::vector<float> value_targets(const Game& game, const Record& record, double lambda) {
  std::optional<float> target = value_for(record.result(), Side::kFirst);
  if (!target) return {};
  std::vector<float> values(record.moves_size(), *target);
  if (!record.has_search()) return values;
  const int first = static_cast<int>(record.opening_moves());
  const auto state = replay(game, record, first);
  for (int ply = first; ply < record.moves_size(); state->play(move_at(record, ply++)))
    values[ply] = record.search().values(ply - first) * sign_of(state->to_move());
  for (int ply = record.moves_size() - 1; ply >= 0; --ply) {
    if (ply >= first) target = std::lerp(values[ply], *target, static_cast<float>(lambda));
    values[ply] = *target;
  }
  return values;
}

}  // namespace ludus
