// Every call that creates a oneDNN primitive is in this file, because oneDNN 3 changed them.
#include "core/net/convolution.h"

#include <dnnl.hpp>

#include <map>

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

Type type_of(const Activations& batch) {
  return batch.precision == Precision::kBf16 ? Type::bf16 : Type::f32;
}

Memory::desc describe(const Activations& batch, int kernel) {
  const auto [rows, columns, channels] = batch.shape;
  // A kernel of 1 ignores neighbours, and runs fastest with the whole batch as one board.
  const Memory::dims dims = kernel == 1 ? Memory::dims{1, channels, 1, batch.batch * rows * columns}
                                        : Memory::dims{batch.batch, channels, rows, columns};
  return {dims, type_of(batch), Format::nhwc};
}

dnnl::primitive_attr fused_steps(const Convolution::Spec& spec) {
  dnnl::post_ops steps;
  if (spec.adds_to_output) steps.append_sum(1.0F);
  if (spec.relu) steps.append_eltwise(1.0F, dnnl::algorithm::eltwise_relu, 0.0F, 0.0F);
  dnnl::primitive_attr attributes;
  attributes.set_post_ops(steps);
  // The library's own scratchpad belongs to the thread that made the primitive.
  attributes.set_scratchpad_mode(dnnl::scratchpad_mode::user);
  return attributes;
}

}  // namespace

struct Convolution::Primitives {
  struct Call {
    dnnl::convolution_forward primitive;
    std::unordered_map<int, Memory> arguments;
  };

  Spec spec;
  dnnl::stream stream{engine()};
  std::vector<Memory> reordered_weights{};
  std::map<int, Call> by_batch{};

  Memory weights_as(const Memory::desc& wanted) {
    for (const Memory& known : reordered_weights) {
      if (known.get_desc() == wanted) return known;
    }
    Memory plain({wanted.dims(), Type::f32, Format::oihw}, engine(), spec.weights.data());
    Memory& reordered = reordered_weights.emplace_back(wanted, engine());
    dnnl::reorder(plain, reordered).execute(stream, plain, reordered);
    return reordered;
  }

  Call prepare(const Activations& from, const Activations& to) {
    const Memory::dim kernel = spec.kernel;
    const Memory::dim outputs = to.shape.channels;
    const Memory::desc source = describe(from, spec.kernel);
    const Memory::desc target = describe(to, spec.kernel);
    const Memory::desc weights({outputs, from.shape.channels, kernel, kernel}, type_of(from),
                               Format::any);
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
                                                         fused_steps(spec), engine());
    return {dnnl::convolution_forward(plan),
            {{DNNL_ARG_SRC, Memory(source, engine(), from.data)},
             {DNNL_ARG_DST, Memory(target, engine(), to.data)},
             {DNNL_ARG_WEIGHTS, weights_as(plan.weights_desc())},
             {DNNL_ARG_BIAS, Memory(bias, engine(), spec.bias.data())},
             {DNNL_ARG_SCRATCHPAD, Memory(plan.scratchpad_desc(), engine())}}};
  }
};

Convolution::Convolution(Spec spec)
    : primitives_(std::make_unique<Primitives>(Primitives{std::move(spec)})) {}
Convolution::Convolution(Convolution&&) noexcept = default;
Convolution::~Convolution() = default;

void Convolution::run(const Activations& from, const Activations& to) {
  auto& calls = primitives_->by_batch;
  auto found = calls.find(from.batch);
  if (found == calls.end()) found = calls.emplace(from.batch, primitives_->prepare(from, to)).first;
  auto& [primitive, arguments] = found->second;
  arguments[DNNL_ARG_SRC].set_data_handle(from.data);
  arguments[DNNL_ARG_DST].set_data_handle(to.data);
  primitive.execute(primitives_->stream, arguments);
  primitives_->stream.wait();
}

void use_convolution_threads(int threads) { omp_set_num_threads(threads); }

}  // namespace ludus
