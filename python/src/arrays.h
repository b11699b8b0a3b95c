// NumPy arrays over memory that C++ has filled, without a copy.
#pragma once

#include "core/game/encoding.h"
#include "python/src/bindings.h"

namespace ludus::python {

template <typename Number>
using Array = nb::ndarray<nb::numpy, Number>;
// What Python passes in. Other types and orders are converted.
template <typename Number>
using Given = nb::ndarray<const Number, nb::c_contig, nb::device::cpu>;

// A vector that Python owns, and frees with the last array over it.
template <typename Element>
struct Owned {
  explicit Owned(std::vector<Element> values) {
    // NumPy takes a null pointer for no array at all.
    values.reserve(1);
    auto kept = std::make_unique<std::vector<Element>>(std::move(values));
    data = kept->data();
    owner = nb::capsule(kept.release(), [](void* vector) noexcept {
      delete static_cast<std::vector<Element>*>(vector);
    });
  }

  Element* data;
  nb::object owner;
};

template <typename Number>
Array<Number> array_of(std::vector<Number> values, const std::vector<std::size_t>& shape) {
  const Owned owned(std::move(values));
  return {owned.data, shape.size(), shape.data(), owned.owner};
}

template <typename Number>
Array<Number> array_of(std::vector<Number> values) {
  const std::size_t size = values.size();
  return array_of(std::move(values), {size});
}

// Each byte must be 0 or 1.
Array<bool> flags_of(std::vector<std::uint8_t> bytes, const std::vector<std::size_t>& shape);

// An array for each of the layout's inputs, with a row for each position. A board is shaped as
// channels, rows and columns, and has its channels last in memory.
std::vector<Array<float>> input_arrays(const Layout& layout, std::vector<float> inputs);

// The same under their names, where the first is called "input".
nb::dict named_inputs(const Layout& layout, std::vector<float> inputs);

}  // namespace ludus::python
