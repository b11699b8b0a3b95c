// Every call that creates a oneDNN primitive is in this file, because oneDNN 3 changed them.
#include <dnnl.hpp>

#include <array>
#include <map>

#include "core/net/quantization.h"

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
  return std::array{Type::f32, Type::bf16, Type::u8}[static_cast<int>(storage.precision)];
}

class OneDnnConvolution final : public Convolution {
 public:
  explicit OneDnnConvolution(Spec spec) : spec_(std::move(spec)) {
    if (!is_int8()) return;
    quantized_ = quantize(spec_);
    // oneDNN 2 scales after it has added the bias.
    for (std::size_t out = 0; out < quantized_.bias.size(); ++out)
      spec_.folded.bias[out] = quantized_.bias[out] / quantized_.scales[out];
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
    std::unordered_map<int, Memory> arguments;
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
    if (spec_.relu) steps.append_eltwise(1.0F, dnnl::algorithm::eltwise_relu, 0.0F, 0.0F);
    dnnl::primitive_attr attributes;
    attributes.set_post_ops(steps);
    constexpr int kByChannel = 1 << 1;
    if (is_int8()) attributes.set_output_scales(kByChannel, quantized_.scales);
    // The library's own scratchpad belongs to the thread that made the primitive.
    attributes.set_scratchpad_mode(dnnl::scratchpad_mode::user);
    return attributes;
  }

  Memory weights_as(const Memory::desc& wanted) {
    for (const Memory& known : reordered_weights_) {
      if (known.get_desc() == wanted) return known;
    }
    Memory plain = is_int8() ? Memory({wanted.dims(), Type::s8, Format::oihw}, engine(),
                                      quantized_.weights.data())
                             : Memory({wanted.dims(), Type::f32, Format::oihw}, engine(),
                                      spec_.folded.weights.data());
    Memory& reordered = reordered_weights_.emplace_back(wanted, engine());
    dnnl::reorder(plain, reordered).execute(stream_, plain, reordered);
    return reordered;
  }

  Call prepare(int batch) {
    const Memory::dim kernel = spec_.kernel;
    const Memory::dim outputs = spec_.to.shape.channels;
    const Memory::desc source = describe(spec_.from, batch);
    const Memory::desc target = describe(spec_.to, batch);
    const Memory::desc weights({outputs, spec_.from.shape.channels, kernel, kernel},
                               is_int8() ? Type::s8 : type_of(spec_.from), Format::any);
    const Memory::desc bias({outputs}, Type::f32, Format::x);
    const Memory::dims padding{kernel / 2, kernel / 2};
    const dnnl::convolution_forward::primitive_desc plan({dnnl::prop_kind::forward_inference,
                                                          dnnl::algorithm::convolution_direct,
                                                          source,
                                                          weights,
                                                          bias,
                                                          target,
                                                          {1, 1},
                                                          padding,
                                                          padding},
                                                         fused_steps(), engine());
    return {dnnl::convolution_forward(plan),
            {{DNNL_ARG_SRC, Memory(source, engine(), DNNL_MEMORY_NONE)},
             {DNNL_ARG_DST, Memory(target, engine(), DNNL_MEMORY_NONE)},
             {DNNL_ARG_WEIGHTS, weights_as(plan.weights_desc())},
             {DNNL_ARG_BIAS, Memory(bias, engine(), spec_.folded.bias.data())},
             {DNNL_ARG_SCRATCHPAD, Memory(plan.scratchpad_desc(), engine())}}};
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
