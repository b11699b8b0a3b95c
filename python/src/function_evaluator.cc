#include "python/src/function_evaluator.h"

#include <algorithm>
#include <cmath>

#include "core/util/error.h"
#include "python/src/arrays.h"

namespace ludus::python {
namespace {

// Copying it needs no GIL.
using SharedFunction = std::shared_ptr<nb::callable>;

float checked(float number, float largest) {
  if (std::isnan(number)) throw InputError("the network returned NaN");
  return std::clamp(number, -largest, largest);
}

Given<float> floats_in(nb::handle object, std::string_view name, std::size_t rows,
                       std::size_t width) {
  Given<float> array;
  if (!nb::try_cast(object, array) || array.ndim() == 0 || array.shape(0) != rows ||
      array.size() != rows * width)
    throw InputError("the network's {} must be an array of {} × {} on the CPU", name, rows, width);
  return array;
}

class FunctionBatch final : public InferenceBatch {
 public:
  FunctionBatch(SharedFunction network, const Layout& layout, int capacity)
      : InferenceBatch({static_cast<std::size_t>(layout.input_size()),
                        static_cast<std::size_t>(layout.policy_size()), 1},
                       capacity),
        network_(std::move(network)),
        layout_(layout) {}

  // The function gets arrays of its own, which it may keep.
  void run(int rows) override {
    constexpr float kLargestLogit = 1e4;
    const nb::gil_scoped_acquire acquired;
    const std::span<const float> given = inputs(0, rows);
    const nb::object answer =
        (*network_)(*nb::cast(input_arrays(layout_, {given.begin(), given.end()})));
    if (!nb::isinstance<nb::sequence>(answer) || nb::len(answer) != 2)
      throw InputError("the network must return two arrays: the policy's logits and the values");
    const Given<float> policy = floats_in(answer[0], "policy", rows, sizes().policy);
    const Given<float> values = floats_in(answer[1], "value", rows, 1);
    const float* logit = policy.data();
    auto output = outputs(rows).begin();
    for (const float value : std::span(values.data(), rows)) {
      for (std::size_t i = 0; i < sizes().policy; ++i) *output++ = checked(*logit++, kLargestLogit);
      *output++ = std::atanh(checked(value, 1));
    }
  }

 private:
  SharedFunction network_;
  const Layout& layout_;
};

class FunctionBackend final : public Backend {
 public:
  FunctionBackend(nb::callable network, const Layout& layout)
      : network_(new nb::callable(std::move(network)),
                 [](nb::callable* last) {
                   const nb::gil_scoped_acquire acquired;
                   delete last;
                 }),
        layout_(layout) {}
  std::unique_ptr<InferenceBatch> make_batch(int capacity) const override {
    return std::make_unique<FunctionBatch>(network_, layout_, capacity);
  }

 private:
  SharedFunction network_;
  const Layout& layout_;
};

}  // namespace

std::shared_ptr<NetworkEvaluator> function_evaluator(nb::callable network, const Game& game,
                                                     const Encoding& encoding) {
  const auto evaluator =
      std::make_shared<NetworkEvaluator>(game, NetworkOptions{.batch = 4096, .cache_bytes = 0});
  evaluator->use(encoding,
                 std::make_shared<FunctionBackend>(std::move(network), encoding.layout()));
  return evaluator;
}

}  // namespace ludus::python
