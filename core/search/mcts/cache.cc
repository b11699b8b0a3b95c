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
std::uint64_t CachingEvaluator::identify(const State& state, const MoveList& moves,
                                         std::span<int> order) {
  const auto canonical = shares_symmetries_ ? encoding_.canonical(state) : std::nullopt;
  names_.clear();
  for (const Move move : moves)
    names_.push_back(canonical ? encoding_.slots(state, move, canonical->symmetry)[0]
                               : number_of(move));
  std::iota(order.begin(), order.end(), 0);
  if (canonical) std::ranges::sort(order, {}, [&](int move) { return names_[move]; });
  std::uint64_t names = 0;
  for (const int move : order) names = names * 1'000'003 + names_[move] + 2;
  return combine(canonical ? canonical->key : encoding_.key(state), names);
}

bool CachingEvaluator::submit(const State& state, Evaluation& query) {
  const std::size_t earlier = orders_.size();
  orders_.resize(earlier + query.moves.size());
  const std::span order = std::span(orders_).subspan(earlier);
  const std::uint64_t key = identify(state, query.moves, order);
  const bool hit = !query.wants_owners && table_->find(key, order, query);
  hits_ += hit;
  if (hit || inner_->submit(state, query)) {
    orders_.resize(earlier);
    return true;
  }
  misses_.push_back({key, &query});
  return false;
}

void CachingEvaluator::flush() {
  inner_->flush();
  std::span<const int> orders = orders_;
  for (const auto& [key, query] : misses_) {
    table_->store(key, orders.first(query->moves.size()), *query);
    orders = orders.subspan(query->moves.size());
  }
  misses_.clear();
  orders_.clear();
}

EvaluationStats CachingEvaluator::take_stats() {
  EvaluationStats stats = inner_->take_stats();
  stats.cache_hits += std::exchange(hits_, 0);
  return stats;
}

}  // namespace ludus
