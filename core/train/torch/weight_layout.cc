#include "core/train/torch/weight_layout.h"

#include <ATen/ops/zeros.h>

#include <algorithm>

namespace ludus::training {
namespace {

// Vector instructions and cuDNN want a tensor to start at a multiple of 64 bytes.
constexpr std::int64_t kAlignment = 16;

Update update_of(const Parameter& parameter, OptimizerKind optimizer) {
  using enum Parameter::Role;
  if (parameter.role == kMean || parameter.role == kVariance) return Update::kNone;
  if (parameter.role != kWeight) return Update::kAdam;
  return optimizer == OptimizerKind::kMuon && parameter.is_hidden ? Update::kMuon
                                                                  : Update::kAdamWithDecay;
}

}  // namespace

WeightLayout::WeightLayout(const std::vector<Parameter>& parameters, OptimizerKind optimizer,
                           Device device)
    : device_(device) {
  for (const Parameter& parameter : parameters)
    entries_.push_back({parameter, update_of(parameter, optimizer)});
  std::ranges::stable_sort(entries_, [](const Entry& a, const Entry& b) {
    if (a.update != b.update) return a.update < b.update;
    return a.update == Update::kMuon && a.parameter.shape < b.parameter.shape;
  });
  std::int64_t offset = 0;
  for (Entry& entry : entries_) {
    entry.offset = offset;
    entry.size = c10::multiply_integers(entry.parameter.shape);
    entry.end = offset += (entry.size + kAlignment - 1) / kAlignment * kAlignment;
  }
}

at::Tensor WeightLayout::new_buffer() const {
  return at::zeros({entries_.back().end}, device_of(device_));
}

WeightLayout::Entries WeightLayout::between(Update first, Update last) const {
  return {std::ranges::lower_bound(entries_, first, {}, &Entry::update),
          std::ranges::upper_bound(entries_, last, {}, &Entry::update)};
}

at::Tensor slice(const at::Tensor& buffer, WeightLayout::Entries entries) {
  if (entries.empty()) return buffer.narrow(0, 0, 0);
  return buffer.slice(0, entries.front().offset, entries.back().end);
}

void save(const at::Tensor& buffer, WeightLayout::Entries entries, const std::string& prefix,
          Tensors& to) {
  const at::Tensor on_host = buffer.cpu();
  for (const WeightLayout::Entry& entry : entries)
    to[prefix + entry.parameter.name] = to_plain(entry.in(on_host));
}

void load(const at::Tensor& buffer, WeightLayout::Entries entries, const std::string& prefix,
          const Tensors& from) {
  const at::Tensor on_host = buffer.cpu();
  for (const WeightLayout::Entry& entry : entries) {
    if (const auto found = from.find(prefix + entry.parameter.name); found != from.end())
      entry.in(on_host).copy_(rows_of(found->second.values, 1, {}).view(entry.parameter.shape));
  }
  buffer.copy_(on_host);
}

}  // namespace ludus::training
