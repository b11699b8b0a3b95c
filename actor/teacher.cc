#include "actor/teacher.h"

#include "core/arena/search_targets.h"
#include "core/players/player_spec.h"

namespace ludus {

PlayerFactory parse_teacher(const std::string& text, const Game& game, DeviceChoice device) {
  if (text.empty()) return nullptr;
  return parse_player(text, game, {{"labels", "true"}, {"device", std::string(name_of(device))}});
}

void label(Record& record, const Game& game, Player& teacher, float played_weight,
           const Cancelled& cancelled) {
  constexpr std::size_t kPositionsAtOnce = 32;
  const MoveList moves = moves_in(record);
  const auto state = replay(game, record, static_cast<int>(record.opening_moves()));
  v1::SearchTargets targets;
  for (std::size_t first = record.opening_moves(); first < moves.size() && !cancelled();) {
    const std::size_t count = std::min(kPositionsAtOnce, moves.size() - first);
    std::vector<std::unique_ptr<State>> states;
    std::vector<Line> lines(count);
    std::vector<MoveRequest> requests;
    for (std::size_t i = 0; i < count; state->play(moves[first + i++])) {
      lines[i] = {record.start(), {moves.begin(), moves.begin() + first + i}};
      requests.push_back({states.emplace_back(state->clone()).get(), &lines[i]});
    }
    for (const Analysis& analysis : teacher.decide(requests, cancelled))
      add_targets(analysis, moves[first++], played_weight, targets);
  }
  *record.mutable_search() = std::move(targets);
  drop_needless_targets(record);
}

}  // namespace ludus
