#include "core/search/mcts/network_evaluator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/game/territory.h"
#include "core/inference/backend.h"
#include "core/search/mcts/cache.h"
#include "core/util/hash.h"

namespace ludus {
namespace {

constexpr std::size_t kCacheBytes = 24 << 20;

// Finite weights can still overflow, and search must never see the result.
float clamped(float output) { return std::isnan(output) ? 0 : std::clamp(output, -1e6F, 1e6F); }

// The cells that the side to move should get, less its opponent's. Each output counts by a rational
// function that is within 0.03 of tanh, and far cheaper.
float surplus_of(std::span<const float> owners) {
  float cells = 0;
  for (const float output : owners) {
    const float x = std::clamp(clamped(output), -3.0F, 3.0F);
    cells += x * (27 + x * x) / (27 + 9 * x * x);
  }
  return cells;
}

class NetworkEvaluator final : public LeafEvaluator {
 public:
  NetworkEvaluator(const SharedModel& model, const NetworkOptions& options)
      : model_(model),
        extra_{options.extra.score && !model->graph.layers_of(HeadKind::kScore).empty(),
               options.extra.ownership && !model->graph.layers_of(HeadKind::kOwnership).empty()},
        counts_owners_(extra_.ownership && !extra_.score),
        grid_(model->game->traits().grid),
        backend_(make_backend(model, options.precision, options.device, extra_)),
        encoding_(*model->encoding),
        input_size_(encoding_.layout().input_size()),
        policy_size_(encoding_.layout().policy_size()),
        symmetry_seed_(options.symmetry_seed),
        lead_assumes_result_(model->imported_from.starts_with("KataGo") && model->step == 0) {}

  bool submit(const State& state, Evaluation& query) override {
    const Stopwatch clock;
    const Symmetry symmetry = symmetry_for(state);
    inputs_.resize(inputs_.size() + input_size_);
    encoding_.encode(state, symmetry, std::span(inputs_).last(input_size_));
    for (const Move move : query.moves) slots_.push_back(encoding_.slots(state, move, symmetry));
    const Territory* territory = counts_owners_ ? territory_of(state) : nullptr;
    waiting_.push_back(
        {&query, symmetry, state.to_move(), territory ? territory->area_offset() : 0});
    stats_.encoding += clock.elapsed();
    return false;
  }

  void flush() override {
    if (waiting_.empty()) return;
    const Stopwatch clock;
    std::span<const float> outputs = backend_->run(inputs_);
    const std::size_t output_size = outputs.size() / waiting_.size();
    stats_.network += clock.elapsed();
    stats_.evaluations += waiting_.size();
    ++stats_.batches;
    auto slots = slots_.begin();
    for (const Waiting& each : waiting_) {
      each.query->logits.resize(each.query->moves.size());
      for (float& logit : each.query->logits) logit = clamped(logit_of(*slots++, outputs));
      read_heads(outputs.first(output_size).subspan(policy_size_), each);
      outputs = outputs.subspan(output_size);
    }
    inputs_.clear();
    slots_.clear();
    waiting_.clear();
  }

  EvaluationStats take_stats() override { return std::exchange(stats_, {}); }

 private:
  struct Waiting {
    Evaluation* query;
    Symmetry symmetry;
    Side side;
    float area_offset;
  };

  // `heads` are the outputs after the policy.
  void read_heads(std::span<const float> heads, const Waiting& position) const {
    Evaluation& query = *position.query;
    const std::span owners = heads.last(extra_.ownership ? grid_.cells() : 0);
    heads = heads.first(heads.size() - owners.size());
    if (extra_.score) query.lead = clamped(heads.back()) * grid_.cells();
    const Value value = read_value_head(heads.first(heads.size() - extra_.score));
    query.value = clamped(value.mean);
    query.draw = value.draw ? std::optional(clamped(*value.draw)) : std::nullopt;
    if (extra_.score && lead_assumes_result_) *query.lead *= 1 - query.draw.value_or(0);
    if (counts_owners_)
      query.lead = surplus_of(owners) - sign_of(position.side) * position.area_offset;
    query.owners.resize(query.wants_owners ? owners.size() : 0);
    for (int cell = 0; cell < std::ssize(query.owners); ++cell) {
      query.owners[cell] = sign_of(position.side) *
                           std::tanh(clamped(owners[grid_.transform(cell, position.symmetry)]));
    }
  }

  Symmetry symmetry_for(const State& state) const {
    if (!symmetry_seed_) return Symmetry::kIdentity;
    return static_cast<Symmetry>(combine(*symmetry_seed_, state.hash()) %
                                 encoding_.layout().symmetries);
  }

  SharedModel model_;
  ExtraHeads extra_;
  bool counts_owners_;
  Grid grid_;
  std::unique_ptr<Backend> backend_;
  const Encoding& encoding_;
  int input_size_;
  int policy_size_;
  std::optional<std::uint64_t> symmetry_seed_;
  // KataGo's networks predict the lead in the games that have a result, and give the rest as draws.
  bool lead_assumes_result_;
  std::vector<float> inputs_;
  std::vector<MoveSlots> slots_;
  std::vector<Waiting> waiting_;
  EvaluationStats stats_;
};

}  // namespace

LeafEvaluators make_evaluators(const SharedModel& model, const NetworkOptions& options) {
  const auto table =
      std::make_shared<EvaluationCache>(kCacheBytes, model->game->traits().most_legal_moves);
  LeafEvaluators evaluators(options.threads);
  for (auto& evaluator : evaluators) {
    evaluator = std::make_unique<NetworkEvaluator>(model, options);
    if (options.wrap) evaluator = options.wrap(std::move(evaluator));
    evaluator = std::make_unique<CachingEvaluator>(std::move(evaluator), *model->encoding, table,
                                                   options.symmetry_seed.has_value());
  }
  return evaluators;
}

}  // namespace ludus
