#include "core/search/network_evaluator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/net/network.h"
#include "core/search/cache.h"
#include "core/util/hash.h"

namespace ludus {
namespace {

constexpr std::size_t kCacheBytes = 24 << 20;

// Finite weights can still overflow, and search must never see the result.
float tamed(float output) { return std::isnan(output) ? 0 : std::clamp(output, -1e6F, 1e6F); }

class NetworkEvaluator final : public Evaluator {
 public:
  NetworkEvaluator(const SharedModel& model, const NetworkOptions& options)
      : network_(model, options.precision),
        encoding_(*model->encoding),
        symmetry_seed_(options.symmetry_seed) {}

  bool submit(const State& state, Query& query) override {
    const Stopwatch clock;
    const Symmetry symmetry = symmetry_for(state);
    inputs_.resize(inputs_.size() + network_.input_size());
    encoding_.encode(state, symmetry, std::span(inputs_).last(network_.input_size()));
    for (const Move move : query.moves) slots_.push_back(encoding_.slots(state, move, symmetry));
    waiting_.push_back(&query);
    effort_.encoding += clock.elapsed();
    return false;
  }

  void flush() override {
    if (waiting_.empty()) return;
    const Stopwatch clock;
    std::span<const float> outputs = network_.run(inputs_);
    effort_.network += clock.elapsed();
    effort_.evaluations += waiting_.size();
    ++effort_.batches;
    auto slots = slots_.begin();
    for (Query* query : waiting_) {
      query->logits.resize(query->moves.size());
      for (float& logit : query->logits) logit = tamed(logit_of(*slots++, outputs));
      query->value = tamed(network_.value_of(outputs));
      outputs = outputs.subspan(network_.output_size());
    }
    inputs_.clear();
    slots_.clear();
    waiting_.clear();
  }

  Effort take_effort() override { return std::exchange(effort_, {}); }

 private:
  Symmetry symmetry_for(const State& state) const {
    if (!symmetry_seed_) return Symmetry::kIdentity;
    return static_cast<Symmetry>(combine(*symmetry_seed_, state.hash()) %
                                 encoding_.layout().symmetries);
  }

  Network network_;
  const Encoding& encoding_;
  std::optional<std::uint64_t> symmetry_seed_;
  std::vector<float> inputs_;
  std::vector<MoveSlots> slots_;
  std::vector<Query*> waiting_;
  Effort effort_;
};

}  // namespace

Evaluators make_evaluators(const SharedModel& model, const NetworkOptions& options) {
  const auto table =
      std::make_shared<AnswerTable>(kCacheBytes, model->game->traits().most_legal_moves);
  Evaluators evaluators(options.threads);
  for (auto& evaluator : evaluators) {
    evaluator = std::make_unique<Cache>(std::make_unique<NetworkEvaluator>(model, options),
                                        *model->encoding, table, options.symmetry_seed.has_value());
  }
  return evaluators;
}

}  // namespace ludus
