#include "core/train/torch/gradients.h"

#include <algorithm>

namespace ludus::training {
namespace {

using Entry = WeightLayout::Entry;

LayerId first_layer(WeightLayout::Entries entries) {
  const auto layer_of = [](const Entry& entry) { return entry.parameter.layer; };
  return layer_of(*std::ranges::min_element(entries, {}, layer_of));
}

}  // namespace

Gradients::Gradients(const WeightLayout& layout, const NamedTensors& weights, int bucket_size)
    : buffer_(layout.new_buffer()) {
  const auto fits = [&](WeightLayout::Entries bucket, const Entry& next) {
    return next.end - bucket.front().offset <= bucket_size;
  };
  for (const auto entries : runs_of(layout.between(Update::kMuon, Update::kAdam), fits))
    buckets_.push_back({entries});
  // The backward pass fills a bucket when it reaches the bucket's first layer.
  std::ranges::stable_sort(buckets_, std::greater(),
                           [](const Bucket& bucket) { return first_layer(bucket.entries); });
  for (Bucket& bucket : buckets_) {
    for (const Entry& entry : bucket.entries) {
      leaves_.emplace_back(weights.at(entry.parameter.name))
          .register_hook([this, &bucket, &entry](const at::Tensor& gradient) {
            return receive(bucket, entry, gradient);
          });
    }
  }
}

void Gradients::compute(const at::Tensor& loss, AllReduce* ranks) {
  ranks_ = ranks;
  sent_ = 0;
  for (Bucket& bucket : buckets_) bucket.received = 0;
  for (const at::Tensor& leaf : leaves_) leaf.mutable_grad().reset();
  // A weight that the loss does not depend on gets no gradient, and so never fills its bucket.
  buffer_.zero_();
  loss.backward();
  while (sent_ < buckets_.size()) send_next();
}

// Autograd keeps the view that this returns as the leaf's gradient, in place of a copy of its own.
at::Tensor Gradients::receive(Bucket& bucket, const Entry& entry, const at::Tensor& gradient) {
  at::Tensor view = entry.in(buffer_);
  view.copy_(gradient);
  ++bucket.received;
  while (sent_ < buckets_.size() && buckets_[sent_].received == buckets_[sent_].entries.size())
    send_next();
  return view;
}

void Gradients::send_next() {
  if (ranks_) ranks_->start(slice(buffer_, buckets_[sent_].entries));
  ++sent_;
}

}  // namespace ludus::training
