#include "core/train/torch/torch_backend.h"

#include <ATen/TensorOperators.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/empty.h>
#include <ATen/ops/from_blob.h>
#include <ATen/ops/zeros.h>

#include <bit>
#include <mutex>

#include "core/train/torch/forward.h"
#include "core/train/torch/gpu.h"

namespace ludus::training {
namespace {

at::ScalarType type_of(Precision precision) {
  if (precision == Precision::kFp32) return at::kFloat;
  return precision == Precision::kFp16 ? at::kHalf : at::kBFloat16;
}

// cuDNN plans anew for each size of batch, and each has a graph. These sizes waste a fifth at most.
int padded(int rows) {
  const int grain = std::max<int>(32, std::bit_floor<unsigned>(rows) / 4);
  return (rows + grain - 1) / grain * grain;
}

// Works each fused norm into the weights and the bias of its layer.
void fold_norms(FusedGraph& graph, NamedTensors& weights) {
  for (FusedLayer& layer : graph.layers) {
    if (!layer.norm) continue;
    const auto of_norm = [&](const char* part) { return weights.at(layer.norm->tensor(part)); };
    const at::Tensor factor = of_norm(".scale") / (of_norm(".variance") + kNormEpsilon).sqrt();
    const at::Tensor shift =
        layer.bias ? weights.at(layer.tensor(".bias")) - of_norm(".mean") : -of_norm(".mean");
    weights[layer.tensor(".bias")] = shift * factor + of_norm(".bias");
    at::Tensor& own = weights.at(layer.tensor(".weight"));
    own = (own.flatten(1) * factor.unsqueeze(1)).view(own.sizes());
    layer.bias = true;
    layer.norm.reset();
  }
}

// What the models of one architecture have in common.
struct Design {
  bool operator==(const Design& other) const {
    return graph == other.graph && device.gpu == other.device.gpu &&
           device.uses_graphs == other.device.uses_graphs && type == other.type &&
           sizes.output() == other.sizes.output();
  }

  FusedGraph graph;
  Device device;
  at::ScalarType type;
  RowSizes sizes;
};

// A network on its device, with the tensors and the graph for each size of batch. Thread-safe.
class Engine {
 public:
  explicit Engine(Design design) : design_(std::move(design)) {}
  const Design& design() const { return design_; }

  // Later weights go where the first are, so the graphs stay good. No batch may be running.
  void load(const NamedTensors& weights) {
    for (const auto& [name, tensor] : weights) {
      at::Tensor& own = weights_[name];
      own.defined()
          ? own.copy_(tensor)
          : own = tensor.to(device_of(design_.device), tensor.scalar_type(), false, /*copy=*/true);
    }
  }

  // The GPU does its work in order, so the lock is needed only while that work is handed over.
  void run(const at::Tensor& inputs, const at::Tensor& outputs) {
    const int rows = static_cast<int>(inputs.size(0));
    std::unique_lock lock(mutex_);
    const Size& size = size_for(padded(rows));
    size.inputs.narrow(0, 0, rows).copy_(inputs, /*non_blocking=*/true);
    size.compute();
    outputs.copy_(size.outputs.narrow(0, 0, rows), /*non_blocking=*/true);
    if (!design_.device.gpu) return;
    const std::function<void()> wait = gpu::record_event(*design_.device.gpu);
    lock.unlock();
    wait();
  }

 private:
  struct Size {
    at::Tensor inputs;
    at::Tensor outputs;
    std::function<void()> compute;
  };

  const Size& size_for(std::int64_t rows) {
    Size& size = sizes_[rows];
    if (size.compute) return size;
    const at::Device device = device_of(design_.device);
    size.inputs = at::zeros({rows, static_cast<std::int64_t>(design_.sizes.input)}, device);
    size.outputs = at::zeros({rows, static_cast<std::int64_t>(design_.sizes.output())}, device);
    size.compute = replayed_on(design_.device, [this, &size] { compute(size); });
    return size;
  }

  void compute(const Size& size) const {
    const bool fuses = design_.device.gpu && design_.device.uses_graphs;
    Outputs heads = forward(design_.graph, weights_, size.inputs,
                            {.convolution_type = design_.type, .fused_convolutions = fuses});
    for (const at::Tensor& head : {heads.value, heads.score, heads.ownership}) {
      if (head.defined()) heads.policy.push_back(head);
    }
    size.outputs.copy_(at::cat(heads.policy, 1));
  }

  Design design_;
  NamedTensors weights_;
  std::mutex mutex_;
  std::map<std::int64_t, Size> sizes_;
};

// Making graphs takes longer than a model stays the newest. So the last engine that fell out of use
// is kept for the next model of its design.
std::shared_ptr<Engine> engine_for(Design design) {
  // Never destroyed, because CUDA may have shut down by then.
  static auto& spare = *new std::unique_ptr<Engine>();
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  Engine* engine =
      spare && spare->design() == design ? spare.release() : new Engine(std::move(design));
  return {engine, [](Engine* used) {
            const std::scoped_lock returning(mutex);
            spare.reset(used);
          }};
}

class TorchBatch final : public InferenceBatch {
 public:
  TorchBatch(std::shared_ptr<Engine> engine, int capacity)
      : InferenceBatch(engine->design().sizes, capacity,
                       engine->design().device.gpu ? pinned : allocate),
        engine_(std::move(engine)) {}

  void run(int rows) override {
    engine_->run(matrix(inputs(0, rows), rows), matrix(outputs(rows), rows));
  }

 private:
  // A GPU copies from and to such memory by itself.
  static Memory pinned(std::size_t numbers) {
    const at::Tensor tensor =
        at::empty({static_cast<std::int64_t>(numbers)}, at::dtype(at::kFloat).pinned_memory(true));
    return {tensor.data_ptr<float>(), [tensor](float* /*numbers*/) {}};
  }

  static at::Tensor matrix(std::span<float> numbers, std::int64_t rows) {
    return at::from_blob(numbers.data(), {rows, std::ssize(numbers) / rows}, at::kFloat);
  }

  std::shared_ptr<Engine> engine_;
};

class TorchBackend final : public Backend {
 public:
  explicit TorchBackend(std::shared_ptr<Engine> engine) : engine_(std::move(engine)) {}
  std::unique_ptr<InferenceBatch> make_batch(int capacity) const override {
    return std::make_unique<TorchBatch>(engine_, capacity);
  }

 private:
  std::shared_ptr<Engine> engine_;
};

}  // namespace

std::unique_ptr<Backend> new_backend(const FusedGraph& graph, const Tensors& weights, Device device,
                                     Precision precision, RowSizes sizes) {
  Design design{graph, device, type_of(precision), sizes};
  std::erase_if(design.graph.heads, [&](const Head& head) {
    return (head.kind == HeadKind::kScore && sizes.score == 0) ||
           (head.kind == HeadKind::kOwnership && sizes.ownership == 0);
  });
  NamedTensors on_host;
  for (const auto& [name, tensor] : weights) on_host[name] = from_plain(tensor, {});
  if (device.uses_graphs) fold_norms(design.graph, on_host);
  for (const Layer& layer : design.graph.layers) {
    if (layer.op != Op::kConv) continue;
    at::Tensor& kernel = on_host.at(layer.tensor(".weight"));
    kernel = kernel.to(design.type).contiguous(at::MemoryFormat::ChannelsLast);
    if (layer.bias)
      on_host.at(layer.tensor(".bias")) = on_host.at(layer.tensor(".bias")).to(design.type);
  }
  const std::shared_ptr<Engine> engine = engine_for(std::move(design));
  engine->load(on_host);
  return std::make_unique<TorchBackend>(engine);
}

}  // namespace ludus::training
