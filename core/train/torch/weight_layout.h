#pragma once

#include <vector>

#include "core/config/choices.h"
#include "core/train/torch/tensors.h"

namespace ludus::training {

// How the optimiser changes a tensor.
enum class Update { kMuon, kAdamWithDecay, kAdam, kNone };

// Places all of a network's tensors in one flat buffer, so that a few operations can update,
// average or send them all. The weights, their gradients and the optimiser's state each have such a
// buffer.
class WeightLayout {
 public:
  struct Entry {
    Parameter parameter;
    Update update;
    std::int64_t offset = 0;
    std::int64_t size = 0;
    std::int64_t end = 0;  // Zeros pad a tensor up to here, so that the next one is aligned.

    at::Tensor in(const at::Tensor& buffer) const {
      return buffer.narrow(0, offset, size).view(parameter.shape);
    }
  };
  // Neighbours in the buffer.
  using Entries = std::span<const Entry>;

  WeightLayout(const std::vector<Parameter>& parameters, OptimizerKind optimizer, Device device);

  at::Tensor new_buffer() const;
  // They are ordered by their kind of update, and Muon's matrices then by shape.
  Entries all() const { return entries_; }
  Entries between(Update first, Update last) const;

 private:
  std::vector<Entry> entries_;
  Device device_;
};

// The stretch of the buffer that holds these entries.
at::Tensor slice(const at::Tensor& buffer, WeightLayout::Entries entries);

// Cuts the entries wherever `joins(run, next)` is false.
std::vector<WeightLayout::Entries> runs_of(WeightLayout::Entries entries, const auto& joins) {
  std::vector<WeightLayout::Entries> runs;
  for (const WeightLayout::Entry& next : entries) {
    if (runs.empty() || !joins(runs.back(), next)) runs.emplace_back(&next, 0);
    runs.back() = {runs.back().data(), runs.back().size() + 1};
  }
  return runs;
}

// Copies the entries out of the buffer, under their names with this prefix.
void save(const at::Tensor& buffer, WeightLayout::Entries entries, const std::string& prefix,
          Tensors& to);
// The reverse. An entry that `from` lacks stays as it is.
void load(const at::Tensor& buffer, WeightLayout::Entries entries, const std::string& prefix,
          const Tensors& from);

}  // namespace ludus::training
