// Every call that creates a oneDNN primitive is in this file, because oneDNN 3 changed them.
#include <dnnl.hpp>

#include <array>
#include <map>

#include "core/inference/cpu/quantization.h"

// Declared here because GCC's omp.h is not readable by the Clang tools.
extern "C" void omp_set_num_threads(int threads);

namespace ludus {
namespace {

using Memory = dnnl::memory;
using Format = Memory::format_tag;
using Type = Memory::data_type;

const dnnl::engine& engine() {
  static const dnnl::engine cpu(dnnl::engine::kind::cpu, 0);
  return cpu;
}

Type type_of(const Storage& storage) {
  if (storage.precision == Precision::kInt8) return Type::u8;
  return storage.precision == Precision::kBf16 ? Type::bf16 : Type::f32;
}

using Plan = dnnl::convolution_forward::primitive_desc;
using Arguments = std::unordered_map<int, Memory>;

#if DNNL_VERSION_MAJOR >= 3
float int8_bias(float bias, float /*scale*/) { return bias; }
void add_relu(dnnl::post_ops& steps) { steps.append_eltwise(dnnl::algorithm::eltwise_relu, 0, 0); }

void scale_outputs(std::vector<float>& scales, dnnl::primitive_attr& attributes, Arguments& call) {
  attributes.set_scales_mask(DNNL_ARG_WEIGHTS, 1 << 0);
  call[DNNL_ARG_ATTR_SCALES | DNNL_ARG_WEIGHTS] =
      Memory({{std::ssize(scales)}, Type::f32, Format::x}, engine(), scales.data());
}

void shift_inputs(int& zero, dnnl::primitive_attr& attributes, Arguments& call) {
  attributes.set_zero_points_mask(DNNL_ARG_SRC, 0);
  call[DNNL_ARG_ATTR_ZERO_POINTS | DNNL_ARG_SRC] =
      Memory({{1}, Type::s32, Format::x}, engine(), &zero);
}

Plan make_plan(const dnnl::primitive_attr& attributes, const auto&... description) {
  return {engine(), description..., attributes};
}
#else
// oneDNN 2 scales after it has added the bias.
float int8_bias(float bias, float scale) { return bias / scale; }
void add_relu(dnnl::post_ops& steps) {
  steps.append_eltwise(1, dnnl::algorithm::eltwise_relu, 0, 0);
}

void scale_outputs(std::vector<float>& scales, dnnl::primitive_attr& attributes,
                   Arguments& /*call*/) {
  attributes.set_output_scales(1 << 1, scales);
}

void shift_inputs(int& zero, dnnl::primitive_attr& attributes, Arguments& call) {
  attributes.set_zero_points(DNNL_ARG_SRC, 0, {DNNL_RUNTIME_S32_VAL});
  call[DNNL_ARG_ATTR_ZERO_POINTS | DNNL_ARG_SRC] =
      Memory({{1}, Type::s32, Format::x}, engine(), &zero);
}

Plan make_plan(const dnnl::primitive_attr& attributes, const auto&... description) {
  return {{description...}, attributes, engine()};
}
#endif

class OneDnnConvolution final : public Convolution {
 public:
  explicit OneDnnConvolution(Spec spec) : spec_(std::move(spec)) {
    if (!is_int8()) return;
    quantized_ = quantize(spec_);
    for (std::size_t out = 0; out < quantized_.bias.size(); ++out)
      spec_.folded.bias[out] = int8_bias(quantized_.bias[out], quantized_.scales[out]);
    spec_.folded.weights = std::vector<float>();
  }

  void run(const void* from, void* to, int batch) override {
    auto found = by_batch_.find(batch);
    if (found == by_batch_.end()) found = by_batch_.emplace(batch, prepare(batch)).first;
    auto& [primitive, arguments] = found->second;
    arguments[DNNL_ARG_SRC].set_data_handle(const_cast<void*>(from));
    arguments[DNNL_ARG_DST].set_data_handle(to);
    primitive.execute(stream_, arguments);
    stream_.wait();
  }

 private:
  struct Call {
    dnnl::convolution_forward primitive;
    Arguments arguments;
  };

  bool is_int8() const { return spec_.from.precision == Precision::kInt8; }

  Memory::desc describe(const Storage& storage, int batch) const {
    const auto [rows, columns, channels] = storage.shape;
    // A kernel of 1 ignores neighbours, and runs fastest with the whole batch as one board.
    const Memory::dims dims = spec_.kernel == 1
                                  ? Memory::dims{1, channels, 1, batch * rows * columns}
                                  : Memory::dims{batch, channels, rows, columns};
    return {dims, type_of(storage), Format::nhwc};
  }

  dnnl::primitive_attr fused_steps() const {
    dnnl::post_ops steps;
    if (spec_.skip_scale != 0) steps.append_sum(spec_.skip_scale);
    if (spec_.relu) add_relu(steps);
    dnnl::primitive_attr attributes;
    attributes.set_post_ops(steps);
    // The library's own scratchpad belongs to the thread that made the primitive.
    attributes.set_scratchpad_mode(dnnl::scratchpad_mode::user);
    return attributes;
  }

  Memory weights_as(const Memory::desc& wanted, const Memory::dims& dims) {
    for (const Memory& known : reordered_weights_) {
      if (known.get_desc() == wanted) return known;
    }
    Memory plain =
        is_int8() ? Memory({dims, Type::s8, Format::oihw}, engine(), quantized_.weights.data())
                  : Memory({dims, Type::f32, Format::oihw}, engine(), spec_.folded.weights.data());
    Memory& reordered = reordered_weights_.emplace_back(wanted, engine());
    dnnl::reorder(plain, reordered).execute(stream_, plain, reordered);
    return reordered;
  }

  Call prepare(int batch) {
    const Memory::dim kernel = spec_.kernel;
    const Memory::dim outputs = spec_.to.shape.channels;
    const Memory::desc source = describe(spec_.from, batch);
    const Memory::desc target = describe(spec_.to, batch);
    const Memory::dims dims{outputs, spec_.from.shape.channels, kernel, kernel};
    const Memory::desc weights(dims, is_int8() ? Type::s8 : type_of(spec_.from), Format::any);
    const Memory::desc bias({outputs}, Type::f32, Format::x);
    const Memory::dims padding{kernel / 2, kernel / 2};
    Arguments arguments = {{DNNL_ARG_SRC, Memory(source, engine(), DNNL_MEMORY_NONE)},
                           {DNNL_ARG_DST, Memory(target, engine(), DNNL_MEMORY_NONE)},
                           {DNNL_ARG_BIAS, Memory(bias, engine(), spec_.folded.bias.data())}};
    dnnl::primitive_attr attributes = fused_steps();
    if (is_int8()) scale_outputs(quantized_.scales, attributes, arguments);
    if (spec_.from.zero != 0) shift_inputs(spec_.from.zero, attributes, arguments);
    const Plan plan = make_plan(attributes, dnnl::prop_kind::forward_inference,
                                dnnl::algorithm::convolution_direct, source, weights, bias, target,
                                Memory::dims{1, 1}, padding, padding);
    arguments[DNNL_ARG_WEIGHTS] = weights_as(plan.weights_desc(), dims);
    arguments[DNNL_ARG_SCRATCHPAD] = Memory(plan.scratchpad_desc(), engine());
    return {dnnl::convolution_forward(plan), std::move(arguments)};
  }

  Spec spec_;
  QuantizedWeights quantized_;
  dnnl::stream stream_{engine()};
  std::vector<Memory> reordered_weights_;
  std::map<int, Call> by_batch_;
};

}  // namespace

std::unique_ptr<Convolution> make_onednn_convolution(Convolution::Spec spec) {
  return std::make_unique<OneDnnConvolution>(std::move(spec));
}

void use_convolution_threads(int threads) { omp_set_num_threads(threads); }

}  // namespace ludus
