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

}  // namespace ludus
