#include "core/inference/heads.h"

#include <algorithm>
#include <cmath>

#include "core/model/model.h"
#include "core/util/assert.h"

namespace ludus {

RowSizes RowSizes::of(const Model& model, ExtraHeads extra) {
  const auto size = [&](HeadKind kind) {
    return static_cast<std::size_t>(model.graph.size_of(kind));
  };
  return {static_cast<std::size_t>(model.encoding->layout().input_size()), size(HeadKind::kPolicy),
          size(HeadKind::kValue), extra.score ? size(HeadKind::kScore) : 0,
          extra.ownership ? size(HeadKind::kOwnership) : 0};
}

Value Heads::read_value() const {
  LUDUS_ASSERT(value.size() == 1 || value.size() == 3);
  if (value.size() == 1) return {std::tanh(value[0]), std::nullopt};
  const float top = std::ranges::max(value);
  const float win = std::exp(value[0] - top);
  const float draw = std::exp(value[1] - top);
  const float loss = std::exp(value[2] - top);
  return {(win - loss) / (win + draw + loss), draw / (win + draw + loss)};
}

}  // namespace ludus
