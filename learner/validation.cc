#include "learner/validation.h"

#include <algorithm>
#include <cmath>
#include <list>
#include <map>

#include "core/arena/accuracy.h"
#include "core/data/batches.h"
#include "core/inference/backend.h"
#include "core/util/softmax.h"

namespace ludus {
namespace {

constexpr std::uint64_t kBatch = 256;
constexpr std::uint64_t kWidestSpacing = 64;

// A tie counts against the model.
int rank_of(std::span<const float> scores, std::size_t right) {
  return static_cast<int>(
             std::ranges::count_if(scores, [&](float score) { return !(score < scores[right]); })) -
         1;
}

std::unique_ptr<InferenceBatch> network_for(const SharedModel& model, Precision wanted, int threads,
                                            Device device) {
  const Precision precision = precision_on(device, wanted);
  return make_backend(model, device.provider ? precision : floating_point(precision), device, {},
                      threads)
      ->make_batch(kBatch);
}

class Validator {
 public:
  Validator(const SharedModel& model, std::unique_ptr<InferenceBatch> network)
      : network_(std::move(network)),
        heads_(model->encoding->layout().policy_heads),
        head_hits_(heads_.size()) {}

  void examine(const Batch& batch) {
    const HeadRows outputs = network_->evaluate(batch.inputs);
    for (int row = 0; row < batch.size; ++row) examine(batch, row, outputs[row]);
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

  void examine(const Batch& batch, int row, const Heads& heads) {
    const float value = heads.read_value().mean;
    const std::optional<float> result =
        batch.value_weight[row] > 0 ? std::optional(batch.value[row]) : std::nullopt;
    if (heads.policy.empty()) {
      meter_.add({INT32_MAX, 0, value, result});
      return;
    }
    const std::span targets = std::span(batch.policy).subspan(row * batch.moves, batch.moves);
    std::vector<float> policy;
    while (policy.size() < targets.size() && targets[policy.size()] >= 0)
      policy.push_back(logit_of(batch.slots[row * batch.moves + policy.size()], heads.policy));
    softmax(policy);
    double loss = 0;
    for (std::size_t move = 0; move < policy.size(); ++move)
      loss -= targets[move] * std::log(policy[move] + 1e-30);
    const std::size_t right = std::ranges::max_element(targets) - targets.begin();
    meter_.add({rank_of(policy, right), loss, value, result});
    examine_heads(batch.slots[row * batch.moves + right], heads.policy);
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

  std::unique_ptr<InferenceBatch> network_;
  const std::vector<Layout::PolicyHead>& heads_;
  std::vector<Hits> head_hits_;
  AccuracyMeter meter_;
};

// Positions that are spread evenly over a range of a pool.
struct SampleRange {
  Pool pool;
  ReplayBuffer::Range range;
  std::uint64_t count;

  std::uint64_t position(std::uint64_t i) const { return range.first + i * range.size() / count; }
  std::uint64_t hash() const {
    return combine(combine(combine(static_cast<int>(pool), range.first), range.end), count);
  }
};

std::vector<SampleRange> stretches_of(const ReplayBuffer& replay_buffer,
                                      const ValidationSettings& settings) {
  const std::uint64_t wanted = settings.positions;
  const std::uint64_t from_records = std::llround(settings.records_share * wanted);
  std::vector<SampleRange> stretches;
  if (settings.records_share > 0) {
    const ReplayBuffer::Range all = replay_buffer.range(Pool::kRecordsHeldOut);
    stretches.push_back({Pool::kRecordsHeldOut, all, std::min(from_records, all.size())});
  }
  if (settings.records_share < 1) {
    const ReplayBuffer::Range all = replay_buffer.range(Pool::kSelfPlayHeldOut);
    const std::uint64_t count = std::min(wanted - from_records, all.size());
    // Positions in a row are of few games, and say little more than one of each would.
    const std::uint64_t recent = std::clamp(all.size() / 2, count, kWidestSpacing * count);
    stretches.push_back({Pool::kSelfPlayHeldOut, {all.end - recent, all.end}, count});
  }
  return stretches;
}

}  // namespace

std::vector<v1::Accuracy> validate(const std::vector<SharedModel>& models,
                                   const ReplayBuffer& replay_buffer,
                                   const ValidationSettings& settings, int threads, Device device,
                                   const SharedLabeler& labeler) {
  std::list<Validator> validators;
  for (const SharedModel& model : models)
    validators.emplace_back(model, network_for(model, settings.precision, threads, device));
  const ExampleOptions targets{.labeler = labeler};
  std::uint64_t hash = 0;
  for (const SampleRange& stretch : stretches_of(replay_buffer, settings)) {
    hash ^= stretch.hash();
    for (std::uint64_t done = 0; done < stretch.count;) {
      std::vector<Sample> samples;
      for (; done < stretch.count && samples.size() < kBatch; ++done)
        samples.push_back(replay_buffer.sample(stretch.pool, stretch.position(done)));
      std::map<const Encoding*, Batch> batches;
      for (auto validator = validators.begin(); const SharedModel& model : models) {
        if (!batches.contains(model->encoding))
          batches[model->encoding] = make_batch(samples, *model, targets, nullptr);
        (validator++)->examine(batches[model->encoding]);
      }
    }
  }
  std::vector<v1::Accuracy> accuracies;
  for (const Validator& validator : validators)
    accuracies.emplace_back(validator.accuracy()).set_sample(hash);
  return accuracies;
}

}  // namespace ludus
