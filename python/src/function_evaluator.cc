#include "python/src/function_evaluator.h"

#include <algorithm>
#include <cmath>

#include "python/src/arrays.h"

namespace ludus::python {
namespace {

class FunctionEvaluator final : public LeafEvaluator {
 public:
  FunctionEvaluator(std::shared_ptr<nb::callable> network, const Encoding& encoding)
      : network_(std::move(network)), encoding_(encoding) {}

  bool submit(const State& state, Evaluation& query) override {
    const std::size_t size = encoding_.layout().input_size();
    inputs_.resize(inputs_.size() + size);
    encoding_.encode(state, Symmetry::kIdentity, std::span(inputs_).last(size));
    for (const Move move : query.moves)
      slots_.push_back(encoding_.slots(state, move, Symmetry::kIdentity));
    waiting_.push_back(&query);
    return false;
  }

  void flush() override {
    if (waiting_.empty()) return;
    const nb::gil_scoped_acquire acquired;
    const nb::object answer =
        (*network_)(*nb::cast(input_arrays(encoding_.layout(), std::exchange(inputs_, {}))));
    if (!nb::isinstance<nb::sequence>(answer) || nb::len(answer) != 2)
      throw InputError("the network must return two arrays: the policy's logits and the values");
    const std::size_t width = encoding_.layout().policy_size();
    const Given<float> policy = floats_in(answer[0], "policy", width);
    const Given<float> values = floats_in(answer[1], "value", 1);
    auto slots = slots_.begin();
    for (std::size_t i = 0; i < waiting_.size(); ++i) {
      Evaluation& query = *waiting_[i];
      query.logits.resize(query.moves.size());
      for (float& logit : query.logits)
        logit = checked(logit_of(*slots++, {policy.data() + i * width, width}), kLargestLogit);
      query.value = checked(values.data()[i], 1);
    }
    slots_.clear();
    waiting_.clear();
  }

 private:
  static constexpr float kLargestLogit = 1e4;

  static float checked(float number, float largest) {
    if (std::isnan(number)) throw InputError("the network returned NaN");
    return std::clamp(number, -largest, largest);
  }

  Given<float> floats_in(nb::handle object, std::string_view name, std::size_t width) const {
    Given<float> array;
    if (!nb::try_cast(object, array) || array.ndim() == 0 || array.shape(0) != waiting_.size() ||
        array.size() != waiting_.size() * width) {
      throw InputError("the network's {} must be an array of {} × {} on the CPU", name,
                       waiting_.size(), width);
    }
    return array;
  }

  std::shared_ptr<nb::callable> network_;
  const Encoding& encoding_;
  std::vector<float> inputs_;
  std::vector<MoveSlots> slots_;
  std::vector<Evaluation*> waiting_;
};

}  // namespace

EvaluatorFactory function_evaluators(nb::callable network, const Encoding& encoding) {
  const std::shared_ptr<nb::callable> shared(new nb::callable(std::move(network)),
                                             [](nb::callable* last) {
                                               const nb::gil_scoped_acquire acquired;
                                               delete last;
                                             });
  return [shared, &encoding] { return std::make_unique<FunctionEvaluator>(shared, encoding); };
}

}  // namespace ludus::python
