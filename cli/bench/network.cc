#include "cli/bench/bench.h"
#include "core/inference/backend.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/util/huge_array.h"
#include "core/util/threads.h"

namespace ludus::cli::bench {
namespace {

constexpr int kBatch = 64;

// The sum over the threads of what each measures.
double on_all_threads(const Workload& workload, const std::function<double()>& measure) {
  std::atomic<double> sum = 0;
  in_parallel(workload.threads, [&](int /*thread*/) { sum += measure(); });
  return sum;
}

double evaluations(const Workload& workload, Precision precision, int most) {
  CpuNetwork network(workload.model, precision);
  const int batch = std::min(most, network.largest_chunk());
  const std::vector<float> inputs =
      encode_all(*workload.model->encoding, random_positions(*workload.model->game, batch));
  std::vector<float> outputs(batch * network.sizes().output());
  return rate_of(workload.time, [&] {
    network.run(inputs, outputs);
    return batch;
  });
}

// The threads of a process share one back end on a GPU, so one thread with a large batch stands
// for them all.
Json network_on_device(const Workload& workload) {
  constexpr int kLargeBatch = 1024;
  const Model& model = *workload.model;
  Json rows = Json::array();
  for (const Precision precision : {Precision::kFp32, Precision::kBf16, Precision::kFp16}) {
    if (!workload.device.provider->supports(precision, workload.device)) continue;
    const auto backend =
        make_backend(workload.model, precision, workload.device)->make_batch(kLargeBatch);
    const auto rate_at = [&](int batch) {
      const std::vector<float> inputs =
          encode_all(*model.encoding, random_positions(*model.game, batch));
      // The first runs of a size plan its kernels and make its graph.
      for (int i = 0; i < 3; ++i) backend->evaluate(inputs);
      return rate_of(workload.time, [&] {
        backend->run(batch);
        return batch;
      });
    };
    const double rate = rate_at(kLargeBatch);
    rows.push_back({{"precision", name_of(precision)},
                    {"evaluations_per_second", rate},
                    {"gflops", rate * model.graph.operations() / 1e9},
                    {"latency_ms", 1000 / rate_at(1)}});
  }
  return rows;
}

// oneDNN alone on the heaviest layer, with nothing fused, at the batch size that suits it best.
double bare_operations(const Workload& workload, Precision precision) {
  const FusedGraph graph = fuse(workload.model->graph);
  const FusedLayer& layer = *std::ranges::max_element(graph.layers, {}, [&](const Layer& each) {
    return each.op == Op::kConv ? graph.operations_in(each) : 0;
  });
  const Convolution::Spec spec{fold(layer, workload.model->weights),
                               {graph.shape_of(layer.from[0]), precision},
                               {layer.shape, precision},
                               layer.kernel};
  use_convolution_threads(1);
  const auto convolution = make_onednn_convolution(spec);
  double best = 0;
  for (const int batch : {1, 8, kBatch}) {
    const auto aligned = [&](const Storage& storage) {
      return HugeArray<std::byte>(batch * storage.bytes() + 64);
    };
    HugeArray<std::byte> from = aligned(spec.from);
    const HugeArray<std::byte> to = aligned(spec.to);
    from.clear();
    best = std::max(best, rate_of(workload.time / 3, [&] {
                      convolution->run(&from[0], &to[0], batch);
                      return batch * graph.operations_in(layer);
                    }));
  }
  return best;
}

}  // namespace

// oneDNN has no int16, so its integer rate stands in.
double bare_rate(const Workload& workload, Precision precision) {
  const Precision peer = precision == Precision::kInt16 ? Precision::kInt8 : precision;
  return on_all_threads(workload, [&] { return bare_operations(workload, peer); });
}

double rate_of(Seconds time, const std::function<double()>& work) {
  work();
  const Stopwatch clock;
  double done = work();
  while (clock.elapsed() < time) done += work();
  return done / clock.elapsed().count();
}

Json network(const Workload& workload) {
  if (!workload.model->has_policy()) return Json::array();
  if (workload.device.provider) return network_on_device(workload);
  const double operations = workload.model->graph.operations();
  Json rows = Json::array();
  for (const Precision precision :
       {Precision::kFp32, Precision::kBf16, Precision::kInt8, Precision::kInt16}) {
    if (CpuArithmetic::choose(*workload.model, precision).precision != precision ||
        (precision == Precision::kBf16 && !has_native_bf16()))
      continue;
    const double rate =
        on_all_threads(workload, [&] { return evaluations(workload, precision, kBatch); });
    const double bare = bare_rate(workload, precision);
    rows.push_back({{"precision", name_of(precision)},
                    {"evaluations_per_second", rate},
                    {"gflops", rate * operations / 1e9},
                    {"bare_gflops", bare / 1e9},
                    {"share_of_bare", rate * operations / bare},
                    {"latency_ms", 1000 / evaluations(workload, precision, 1)}});
  }
  return rows;
}

}  // namespace ludus::cli::bench
