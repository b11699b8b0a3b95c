#include "core/search/mcts/network_evaluator.h"

#include <algorithm>
#include <cmath>

#include "core/game/territory.h"
#include "core/util/assert.h"
#include "core/util/hash.h"
#include "core/util/vectorized.h"

namespace ludus {
namespace {

// Finite weights can still overflow, and search must never see the result.
float clamped(float output) { return std::isnan(output) ? 0 : std::clamp(output, -1e6F, 1e6F); }

// The cells that the side to move should get, less its opponent's. Each output counts by a rational
// function that is within 0.03 of tanh, and far cheaper.
LUDUS_VECTORIZED float surplus_of(std::span<const float> owners) {
  float cells = 0;
#pragma omp simd reduction(+ : cells)
  // NOLINTNEXTLINE(modernize-loop-convert): OpenMP needs an index.
  for (std::size_t i = 0; i < owners.size(); ++i) {
    const float x = std::min(std::max(std::isnan(owners[i]) ? 0 : owners[i], -3.0F), 3.0F);
    cells += x * (27 + x * x) / (27 + 9 * x * x);
  }
  return cells;
}

}  // namespace

class NetworkEvaluator::Connection final : public LeafEvaluator {
 public:
  explicit Connection(std::shared_ptr<NetworkEvaluator> evaluator) : shared_(std::move(evaluator)) {
    follow_swap();
  }

  bool submit(const State& state, Evaluation& query) override {
    // A second batch on a processor would need a second copy of the weights.
    if (!options_.device.provider && std::ssize(waiting_) == options_.batch) collect();
    if (waiting_.empty()) follow_swap();
    LUDUS_ASSERT(network_.queue != nullptr && !query.moves.empty());
    const std::size_t earlier = orders_.size();
    orders_.resize(earlier + query.moves.size());
    const std::span order = std::span(orders_).subspan(earlier);
    const std::uint64_t key =
        combine(keys_.identify(*network_.encoding, state, query.moves, order), network_.number);
    if (shared_->cache_ && !query.wants_owners && shared_->cache_->find(key, order, query)) {
      orders_.resize(earlier);
      ++stats_.cache_hits;
      return true;
    }
    encode(state, query, key);
    return false;
  }

  void start() override {
    if (!waiting_.empty()) network_.queue->start(waiting_.back().row);
  }

  void collect() override {
    if (waiting_.empty()) return;
    const Stopwatch clock;
    network_.queue->wait(waiting_.back().row);
    stats_.network += clock.elapsed();
    std::size_t first = 0;
    for (const Waiting& each : waiting_) {
      answer(each, first);
      first += each.query->moves.size();
      stats_.batches += each.row.index == 0;
    }
    LUDUS_ASSERT(first == slots_.size() && first == orders_.size());
    stats_.evaluations += waiting_.size();
    slots_.clear();
    orders_.clear();
    waiting_.clear();
  }

  EvaluationStats take_stats() override { return std::exchange(stats_, {}); }

 private:
  struct Waiting {
    Evaluation* query;
    BatchQueue::Row row;
    std::uint64_t key;
    Symmetry symmetry;
    Side side;
    float area_offset;
    std::unique_ptr<State> state;  // Only for an adviser.
  };

  void follow_swap() {
    if (network_.number != shared_->swaps_) network_ = shared_->current();
  }

  Symmetry symmetry_for(const State& state) const {
    if (!options_.symmetry_seed) return Symmetry::kIdentity;
    return static_cast<Symmetry>(combine(*options_.symmetry_seed + network_.number, state.hash()) %
                                 network_.encoding->layout().symmetries);
  }

  void encode(const State& state, Evaluation& query, std::uint64_t key) {
    const Stopwatch clock;
    const Encoding& encoding = *network_.encoding;
    const Symmetry symmetry = symmetry_for(state);
    BatchQueue::Row row = network_.queue->add(
        [&](std::span<float> input) { encoding.encode(state, symmetry, input); });
    slots_.resize(orders_.size());
    encoding.slots_of_all(state, query.moves, symmetry,
                          &slots_[slots_.size() - query.moves.size()]);
    const Territory* territory =
        network_.queue->sizes().ownership > 0 ? territory_of(state) : nullptr;
    waiting_.push_back({&query, std::move(row), key, symmetry, state.to_move(),
                        territory ? territory->area_offset() : 0,
                        adviser_ ? state.clone() : nullptr});
    stats_.encoding += clock.elapsed();
  }

  // `first` is where the query's moves start in `slots_` and `orders_`.
  void answer(const Waiting& position, std::size_t first) const {
    Evaluation& query = *position.query;
    const Heads heads = network_.queue->wait(position.row);
    query.logits.resize(query.moves.size());
    for (std::size_t i = 0; i < query.logits.size(); ++i)
      query.logits[i] = clamped(logit_of(slots_[first + i], heads.policy));
    const Value value = heads.read_value();
    query.value = clamped(value.mean);
    query.draw = value.draw ? std::optional(clamped(*value.draw)) : std::nullopt;
    read_territory(heads, position);
    if (adviser_) adviser_(*position.state, query);
    if (shared_->cache_)
      shared_->cache_->store(position.key, std::span(orders_).subspan(first, query.moves.size()),
                             query);
  }

  void read_territory(const Heads& heads, const Waiting& position) const {
    const Grid& grid = shared_->game_.traits().grid;
    Evaluation& query = *position.query;
    query.lead.reset();
    if (!heads.score.empty()) {
      const float has_result = network_.lead_assumes_result ? 1 - query.draw.value_or(0) : 1;
      query.lead = clamped(heads.score[0]) * grid.cells() * has_result;
    } else if (!heads.ownership.empty()) {
      query.lead = surplus_of(heads.ownership) - sign_of(position.side) * position.area_offset;
    }
    query.owners.resize(query.wants_owners ? heads.ownership.size() : 0);
    for (int cell = 0; cell < std::ssize(query.owners); ++cell) {
      query.owners[cell] =
          sign_of(position.side) *
          std::tanh(clamped(heads.ownership[grid.transform(cell, position.symmetry)]));
    }
  }

  std::shared_ptr<NetworkEvaluator> shared_;
  const NetworkOptions& options_ = shared_->options_;
  Adviser adviser_ = options_.advisers ? options_.advisers() : nullptr;
  CacheKeys keys_{options_.symmetry_seed.has_value()};
  Network network_{};
  // Declared after the network, whose queue its rows belong to.
  std::vector<Waiting> waiting_;
  // For the moves of the waiting queries, end to end.
  std::vector<MoveSlots> slots_;
  std::vector<int> orders_;
  EvaluationStats stats_;
};

NetworkEvaluator::NetworkEvaluator(const Game& game, NetworkOptions options)
    : game_(game), options_(std::move(options)) {
  if (options_.cache_bytes > 0)
    cache_.emplace(options_.cache_bytes, game.traits().most_legal_moves);
}

void NetworkEvaluator::use(const SharedModel& model, ExtraHeads extra) {
  LUDUS_ASSERT(model->game == &game_);
  swap_in({model->encoding,
           [model, extra, this] {
             return make_backend(model, options_.precision, options_.device, extra);
           },
           model->properties.lead_assumes_result});
}

void NetworkEvaluator::use(const Encoding& encoding, std::shared_ptr<const Backend> backend) {
  swap_in({&encoding, [given = std::move(backend)] { return given; }});
}

void NetworkEvaluator::swap_in(Network network) {
  const std::scoped_lock lock(mutex_);
  network.number = ++swaps_;
  std::swap(network_, network);
}

NetworkEvaluator::Network NetworkEvaluator::current() {
  std::unique_lock lock(mutex_);
  if (!network_.backend) network_.backend = network_.make_backend();
  if (!network_.queue && options_.device.provider)
    network_.queue = std::make_shared<BatchQueue>(network_.backend, options_.batch, kRunners);
  Network own = network_;
  lock.unlock();
  if (!own.queue) own.queue = std::make_shared<BatchQueue>(own.backend, options_.batch, 0);
  return own;
}

std::unique_ptr<LeafEvaluator> NetworkEvaluator::connect() {
  return std::make_unique<Connection>(shared_from_this());
}

LeafEvaluators NetworkEvaluator::connect(int count) {
  LeafEvaluators connections(count);
  for (auto& connection : connections) connection = connect();
  return connections;
}

std::shared_ptr<NetworkEvaluator> make_evaluator(const SharedModel& model,
                                                 const NetworkOptions& options) {
  const auto evaluator = std::make_shared<NetworkEvaluator>(*model->game, options);
  evaluator->use(model, options.extra);
  return evaluator;
}

}  // namespace ludus
