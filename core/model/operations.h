// The table of operations. A new one is a value of Op, an entry here, and a function in each back
// end and exporter. `ludus selftest` compares the back ends on all of them.
#pragma once

#include <optional>
#include <span>

#include "core/model/layer.h"

namespace ludus {

struct Operation {
  enum class Kind {
    kLinear,      // A product with weights, into which a norm can be folded.
    kActivation,  // A function of each number alone.
    kPerCell,     // Any other whose output at a cell depends only on its sources at that cell.
    kOther,
  };

  Op op;
  std::string_view name;
  Kind kind;
  // The shape of the output; nothing if the sources do not fit.
  std::optional<Shape> (*shape)(const Layer&, std::span<const Shape> sources);
  // Given the shape of the first source. It is null for an operation that has none.
  std::vector<Parameter> (*parameters)(const Layer&, const Shape& source) = nullptr;
  // A bound below its output, if it has one near enough to 0 for int8 to be worth it.
  std::optional<float> lowest{};

  bool is_per_cell() const { return kind == Kind::kActivation || kind == Kind::kPerCell; }
};

std::span<const Operation> all_operations();
const Operation& operation_of(Op op);
// Throws InputError.
const Operation& operation_named(std::string_view name);

}  // namespace ludus
