#include "core/data/targets.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ludus {

namespace {

// The index of the first searched move from `place` on that deviates from the teacher's choice, or
// the number of searched moves if none does.
int next_deviation(const Record& record, int place) {
  const v1::SearchTargets& search = record.search();
  const auto listed =
      std::ranges::lower_bound(search.deviations(), static_cast<std::uint32_t>(place));
  const int end = static_cast<int>(std::min<std::uint32_t>(
      search.policy_sizes_size(), listed == search.deviations().end() ? UINT32_MAX : *listed));
  int entry = 0;
  for (int i = 0; i < end; entry += static_cast<int>(search.policy_sizes(i++))) {
    if (i >= place && search.policy_sizes(i) == 1 && search.policy_weights(entry) == 1 &&
        search.policy_moves(entry) != record.moves(i + static_cast<int>(record.opening_moves())))
      return i;
  }
  return end;
}

}  // namespace

std::optional<float> value_target(const Record& record, int ply, std::span<const Side> movers,
                                  ValueMix mix) {
  constexpr double kNegligible = 1e-9;
  const std::optional<float> result = value_for(record.result(), Side::kFirst);
  if (!record.has_search()) return result;
  const v1::SearchTargets& search = record.search();
  const int first = ply - static_cast<int>(record.opening_moves());
  const int deviation = next_deviation(record, first);
  const int end = std::min(deviation + 1, search.values_size());
  double value = 0;
  double weight_left = 1;
  std::optional<float> last;
  for (int place = first; place < end && weight_left > kNegligible; ++place) {
    if (std::ranges::binary_search(search.unvalued(), static_cast<std::uint32_t>(place))) continue;
    last = search.values(place) * sign_of(movers[place - first]);
    value += weight_left * (1 - mix.td_lambda) * *last;
    weight_left *= mix.td_lambda;
  }
  const bool result_counts = result && deviation == search.values_size();
  if (result_counts) last = result;
  if (!last) return std::nullopt;
  return std::lerp(value + weight_left * *last, double{*last},
                   result_counts ? mix.result_weight : 0);
}

std::optional<float> value_target(const Record& record, int ply, State& state, ValueMix mix) {
  std::vector<Side> movers;
  movers.reserve(record.moves_size());
  for (int next = ply; record.has_search() && next < record.moves_size();
       state.play(move_at(record, next++)))
    movers.push_back(state.to_move());
  return value_target(record, ply, movers, mix);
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

std::optional<int> ply_at_surprise(const Record& record, double share) {
  const auto& surprises = record.search().surprises();
  double left = share * std::accumulate(surprises.begin(), surprises.end(), 0.0);
  for (int place = 0; place < surprises.size(); ++place) {
    left -= surprises[place];
    if (left < 0) return place + static_cast<int>(record.opening_moves());
  }
  return std::nullopt;
}

std::optional<TerritoryTarget> territory_target(const Record& record, int ply) {
  const v1::SearchTargets& search = record.search();
  const std::uint32_t place = ply - record.opening_moves();
  const auto found = std::ranges::lower_bound(search.surveyed(), place);
  if (found == search.surveyed().end() || *found != place) return std::nullopt;
  const auto index = static_cast<int>(found - search.surveyed().begin());
  const std::size_t cells = search.owners().size() / search.surveyed_size();
  TerritoryTarget target{std::vector<float>(cells), search.leads(index)};
  for (std::size_t cell = 0; cell < cells; ++cell) {
    target.owners[cell] = std::max(
        -1.0F, static_cast<float>(static_cast<std::int8_t>(search.owners()[index * cells + cell])) /
                   kSureOwner);
  }
  return target;
}

}  // namespace ludus
