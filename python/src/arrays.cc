#include "python/src/arrays.h"

#include "core/model/export/onnx_signature.h"

namespace ludus::python {

Array<bool> flags_of(std::vector<std::uint8_t> bytes, const std::vector<std::size_t>& shape) {
  const Owned owned(std::move(bytes));
  return {owned.data, shape.size(), shape.data(), owned.owner};
}

std::vector<Array<float>> input_arrays(const Layout& layout, std::vector<float> inputs) {
  const std::size_t count = inputs.size() / layout.input_size();
  Owned owned(std::move(inputs));
  std::vector<Array<float>> arrays;
  for (const Layout::Input& input : layout.inputs) {
    const auto [rows, columns, channels] = input.shape;
    std::vector<std::size_t> shape = {count};
    for (const std::int64_t extent : onnx_dimensions(input.shape)) shape.push_back(extent);
    std::vector<std::int64_t> strides = {layout.input_size(), 1};
    if (is_board(input.shape)) {
      strides.insert(strides.end(), {columns * channels, channels});
    } else if (rows > 1) {
      strides.insert(strides.begin() + 1, channels);
    }
    arrays.emplace_back(owned.data, shape.size(), shape.data(), owned.owner, strides.data());
    if (count > 0) owned.data += input.shape.size();
  }
  return arrays;
}

nb::dict named_inputs(const Layout& layout, std::vector<float> inputs) {
  nb::dict named;
  const std::vector<Array<float>> arrays = input_arrays(layout, std::move(inputs));
  for (std::size_t i = 0; i < arrays.size(); ++i)
    named[i == 0 ? "input" : layout.inputs[i].name.c_str()] = nb::cast(arrays[i]);
  return named;
}

}  // namespace ludus::python
