#include "core/search/mcts/cache.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/util/hash.h"

namespace ludus {
namespace {

constexpr std::size_t kBesideLogits = 3;

}  // namespace

EvaluationCache::EvaluationCache(std::size_t bytes, int most_moves)
    : stride_(kBesideLogits + most_moves),
      keys_(bytes / (sizeof(std::uint64_t) + stride_ * sizeof(float))),
      answers_(keys_.size() * stride_) {}

bool EvaluationCache::find(std::uint64_t key, std::span<const int> order, Evaluation& query) {
  const std::size_t slot = key % keys_.size();
  const std::scoped_lock lock(locks_[slot % locks_.size()].mutex);
  if (keys_[slot] != key || order.size() + kBesideLogits > stride_) return false;
  const float* answer = &answers_[slot * stride_];
  query.value = *answer++;
  query.draw = *answer < 0 ? std::nullopt : std::optional(*answer);
  query.lead = std::isinf(*++answer) ? std::nullopt : std::optional(*answer);
  query.logits.resize(order.size());
  for (const int move : order) query.logits[move] = *++answer;
  return true;
}

void EvaluationCache::store(std::uint64_t key, std::span<const int> order,
                            const Evaluation& query) {
  if (order.size() + kBesideLogits > stride_) return;
  const std::size_t slot = key % keys_.size();
  const std::scoped_lock lock(locks_[slot % locks_.size()].mutex);
  keys_[slot] = key;
  float* answer = &answers_[slot * stride_];
  *answer++ = query.value;
  *answer++ = query.draw.value_or(-1);
  *answer = query.lead.value_or(INFINITY);
  for (const int move : order) *++answer = query.logits[move];
}

// The key covers the moves, because the same board can have others after another history.
std::uint64_t CacheKeys::identify(const Encoding& encoding, const State& state,
                                  const MoveList& moves, std::span<int> order) {
  const auto canonical = shares_symmetries_ ? encoding.canonical(state) : std::nullopt;
  std::iota(order.begin(), order.end(), 0);
  std::uint64_t names = 0;
  // No term of a sum waits for the one before.
  const auto add = [&](std::uint64_t place, std::uint64_t name) {
    names += mix(place << 32 | name);
  };
  if (!canonical) {
    for (std::size_t i = 0; i < moves.size(); ++i) add(i, number_of(moves[i]));
    return combine(encoding.key(state), names);
  }
  slots_.resize(moves.size());
  encoding.slots_of_all(state, moves, canonical->symmetry, slots_.data());
  std::ranges::sort(order, {}, [&](int move) { return slots_[move][0]; });
  for (std::size_t i = 0; i < moves.size(); ++i) add(i, slots_[order[i]][0]);
  return combine(canonical->key, names);
}

}  // namespace ludus
