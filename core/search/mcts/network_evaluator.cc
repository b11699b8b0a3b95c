#include "core/search/mcts/network_evaluator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/inference/batch_queue.h"
#include "core/inference/cpu/cpu_backend.h"
#include "core/search/mcts/cache.h"
#include "core/train/torch_module.h"
#include "core/util/hash.h"

namespace ludus {
namespace {

constexpr std::size_t kCacheBytes = 24 << 20;

// Finite weights can still overflow, and search must never see the result.
float tamed(float output) { return std::isnan(output) ? 0 : std::clamp(output, -1e6F, 1e6F); }

// The result lasts until the next call.
using Forward = std::function<std::span<const float>(std::span<const float>)>;

std::shared_ptr<Predictor> shared_predictor(const SharedModel& model,
                                            const NetworkOptions& options) {
  // Each predictor's users keep its model alive, so an address stands for one model.
  static std::map<std::pair<const Model*, Precision>, std::weak_ptr<Predictor>> in_use;
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  std::erase_if(in_use, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<Predictor>& entry = in_use[{model.get(), options.precision}];
  std::shared_ptr<Predictor> predictor = entry.lock();
  if (predictor) return predictor;
  entry = predictor = std::make_shared<SharedPredictor>(
      torch_module().predictor(model->graph, model->weights, options.device, options.precision));
  return predictor;
}

Forward forward_for(const SharedModel& model, const NetworkOptions& options) {
  if (!options.device.gpu) {
    return [network = std::make_shared<CpuBackend>(model, options.precision)](auto inputs) {
      return network->run(inputs);
    };
  }
  return [predictor = shared_predictor(model, options),
          outputs = std::vector<float>()](auto inputs) mutable {
    outputs = predictor->predict(inputs);
    return std::span<const float>(outputs);
  };
}

class NetworkEvaluator final : public LeafEvaluator {
 public:
  NetworkEvaluator(const SharedModel& model, const NetworkOptions& options)
      : model_(model),
        forward_(forward_for(model, options)),
        encoding_(*model->encoding),
        input_size_(encoding_.layout().input_size()),
        policy_size_(encoding_.layout().policy_size()),
        symmetry_seed_(options.symmetry_seed) {}

  bool submit(const State& state, Evaluation& query) override {
    const Stopwatch clock;
    const Symmetry symmetry = symmetry_for(state);
    inputs_.resize(inputs_.size() + input_size_);
    encoding_.encode(state, symmetry, std::span(inputs_).last(input_size_));
    for (const Move move : query.moves) slots_.push_back(encoding_.slots(state, move, symmetry));
    waiting_.push_back(&query);
    stats_.encoding += clock.elapsed();
    return false;
  }

  void flush() override {
    if (waiting_.empty()) return;
    const Stopwatch clock;
    std::span<const float> outputs = forward_(inputs_);
    const std::size_t output_size = outputs.size() / waiting_.size();
    stats_.network += clock.elapsed();
    stats_.evaluations += waiting_.size();
    ++stats_.batches;
    auto slots = slots_.begin();
    for (Evaluation* query : waiting_) {
      query->logits.resize(query->moves.size());
      for (float& logit : query->logits) logit = tamed(logit_of(*slots++, outputs));
      query->value = tamed(value_of_head(outputs.first(output_size).subspan(policy_size_)));
      outputs = outputs.subspan(output_size);
    }
    inputs_.clear();
    slots_.clear();
    waiting_.clear();
  }

  EvaluationStats take_stats() override { return std::exchange(stats_, {}); }

 private:
  Symmetry symmetry_for(const State& state) const {
    if (!symmetry_seed_) return Symmetry::kIdentity;
    return static_cast<Symmetry>(combine(*symmetry_seed_, state.hash()) %
                                 encoding_.layout().symmetries);
  }

  SharedModel model_;
  Forward forward_;
  const Encoding& encoding_;
  int input_size_;
  int policy_size_;
  std::optional<std::uint64_t> symmetry_seed_;
  std::vector<float> inputs_;
  std::vector<MoveSlots> slots_;
  std::vector<Evaluation*> waiting_;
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
