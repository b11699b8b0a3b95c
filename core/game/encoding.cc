#include "core/game/encoding.h"

namespace ludus {

int Layout::input_size() const {
  int size = 0;
  for (const Input& input : inputs) size += input.shape.size();
  return size;
}

int Layout::policy_size() const {
  int size = inputs.front().shape.cells() * policy_planes + policy_extras;
  for (const PolicyHead& head : policy_heads) size += head.size;
  return size;
}

std::vector<float> encode_all(const Encoding& encoding,
                              std::span<const std::unique_ptr<State>> states) {
  const std::size_t size = encoding.layout().input_size();
  std::vector<float> inputs(size * states.size());
  for (std::size_t i = 0; i < states.size(); ++i)
    encoding.encode(*states[i], Symmetry::kIdentity, std::span(inputs).subspan(i * size, size));
  return inputs;
}

}  // namespace ludus
