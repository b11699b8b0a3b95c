#include "learner/validation.h"

#include <algorithm>
#include <cmath>

#include "core/net/kernels.h"
#include "core/net/network.h"
#include "core/players/accuracy.h"
#include "learner/examples.h"

namespace ludus {
namespace {

constexpr std::uint64_t kBatch = 256;

// A tie counts against the model.
int rank_of(std::span<const float> scores, std::size_t right) {
  return static_cast<int>(
             std::ranges::count_if(scores, [&](float score) { return !(score < scores[right]); })) -
         1;
}

class Examiner {
 public:
  Examiner(const SharedModel& model, Precision precision, int threads)
      : network_(model, precision, threads),
        heads_(model->encoding->layout().policy_heads),
        head_hits_(heads_.size()) {}

  void examine(const Batch& batch) {
    const std::span<const float> outputs = network_.run(batch.inputs);
    for (int row = 0; row < batch.size; ++row)
      examine(batch, row, outputs.subspan(row * network_.output_size(), network_.output_size()));
  }

  v1::Accuracy accuracy() const {
    v1::Accuracy result = meter_.accuracy();
    for (std::size_t i = 0; i < heads_.size() && result.positions() > 0; ++i) {
      v1::Accuracy::Head& head = *result.add_heads();
      head.set_name(heads_[i].name);
      head.set_top1(head_hits_[i].top1 / result.positions());
      head.set_top3(head_hits_[i].top3 / result.positions());
    }
    return result;
  }

 private:
  struct Hits {
    double top1 = 0;
    double top3 = 0;
  };

  static MoveSlots slots_of(const Batch& batch, int row, std::size_t move) {
    MoveSlots slots;
    std::copy_n(batch.slots.begin() + (row * batch.moves + move) * kSlotsPerMove, kSlotsPerMove,
                slots.begin());
    return slots;
  }

  void examine(const Batch& batch, int row, std::span<const float> output) {
    const std::span targets = std::span(batch.policy).subspan(row * batch.moves, batch.moves);
    std::vector<float> policy;
    while (policy.size() < targets.size() && targets[policy.size()] >= 0)
      policy.push_back(logit_of(slots_of(batch, row, policy.size()), output));
    softmax(policy);
    double loss = 0;
    for (std::size_t move = 0; move < policy.size(); ++move)
      loss -= targets[move] * std::log(policy[move] + 1e-30);
    const std::size_t right = std::ranges::max_element(targets) - targets.begin();
    meter_.add({rank_of(policy, right), loss, network_.value_of(output),
                batch.value_weight[row] > 0 ? std::optional(batch.value[row]) : std::nullopt});
    examine_heads(slots_of(batch, row, right), output);
  }

  void examine_heads(const MoveSlots& right, std::span<const float> output) {
    int offset = 0;
    for (std::size_t i = 0; i < heads_.size(); offset += heads_[i++].size) {
      const std::span logits = output.subspan(offset, heads_[i].size);
      const auto* slot = std::ranges::find_if(
          right, [&](int each) { return each >= offset && each < offset + heads_[i].size; });
      const bool used = slot != right.end();
      if (logits.size() > 1 && !used) continue;
      const int rank =
          logits.size() == 1 ? (logits[0] > 0) != used : rank_of(logits, *slot - offset);
      head_hits_[i].top1 += rank == 0;
      head_hits_[i].top3 += rank < 3;
    }
  }

  Network network_;
  const std::vector<Layout::PolicyHead>& heads_;
  std::vector<Hits> head_hits_;
  AccuracyMeter meter_;
};

}  // namespace

v1::Accuracy validate(const SharedModel& model, const GameStore& store, Pool pool,
                      GameStore::Range range, int count, Precision precision, int threads) {
  Examiner examiner(model, precision, threads);
  const std::uint64_t total = std::min<std::uint64_t>(count, range.size());
  for (std::uint64_t done = 0; done < total;) {
    std::vector<Sample> samples;
    for (; done < total && samples.size() < kBatch; ++done)
      samples.push_back(store.sample(pool, range.first + done * range.size() / total));
    examiner.examine(make_batch(samples, *model, {}, nullptr));
  }
  v1::Accuracy accuracy = examiner.accuracy();
  accuracy.set_sample(
      combine(combine(combine(static_cast<int>(pool), range.first), range.end), total));
  return accuracy;
}

}  // namespace ludus
