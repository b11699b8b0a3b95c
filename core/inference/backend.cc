#include "core/inference/backend.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>

#include "core/inference/calibration.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/util/assert.h"
#include "core/util/log.h"

namespace ludus {
namespace {

struct BackendSpec {
  SharedModel model;
  Precision precision;
  Device device;
  ExtraHeads extra;
  int threads;

  RowSizes sizes() const { return RowSizes::of(*model, extra); }
  std::unique_ptr<Backend> provided(Precision type) const {
    return device.provider->backend(fuse(model->graph), model->weights, device, type, sizes());
  }
};

// Each batch has its own copy of the network, laid out for the cache of the core that runs it.
class CpuBackend final : public Backend {
 public:
  explicit CpuBackend(BackendSpec spec) : spec_(std::move(spec)) {}
  std::unique_ptr<InferenceBatch> make_batch(int capacity) const override {
    return std::make_unique<Batch>(spec_, capacity);
  }

 private:
  struct Batch final : InferenceBatch {
    Batch(const BackendSpec& spec, int capacity)
        : InferenceBatch(spec.sizes(), capacity),
          network(spec.model, CpuArithmetic::choose(*spec.model, spec.precision), spec.threads,
                  spec.extra) {}
    void run(int rows) override { network.run(inputs(0, rows), outputs(rows)); }

    CpuNetwork network;
  };

  BackendSpec spec_;
};

// fp16 ends at 65,504, and what goes beyond reaches the outputs as an infinity or a NaN. The batch
// that shows this is run again in fp32, and so is every later one.
class WideningBackend final : public Backend {
 public:
  explicit WideningBackend(const BackendSpec& spec)
      : narrow_(spec.provided(Precision::kFp16)), wide_(std::make_shared<Wide>(spec)) {}
  std::unique_ptr<InferenceBatch> make_batch(int capacity) const override {
    return std::make_unique<Batch>(narrow_->make_batch(capacity), wide_);
  }

 private:
  struct Wide {
    explicit Wide(BackendSpec given) : spec(std::move(given)) {}
    const Backend& backend() {
      std::call_once(once, [&] {
        log::warn("the network overflows in fp16, so it runs in fp32; precision=bf16 is faster");
        made = spec.provided(Precision::kFp32);
        is_needed = true;
      });
      return *made;
    }

    BackendSpec spec;
    std::once_flag once;
    std::unique_ptr<Backend> made;
    std::atomic<bool> is_needed = false;
  };

  struct Batch final : InferenceBatch {
    Batch(std::unique_ptr<InferenceBatch> given, std::shared_ptr<Wide> shared)
        : InferenceBatch(*given), narrow(std::move(given)), wide(std::move(shared)) {}
    void run(int rows) override {
      if (!wide->is_needed) {
        narrow->run(rows);
        if (std::ranges::all_of(outputs(rows), [](float x) { return std::isfinite(x); })) return;
      }
      if (!again) again = wide->backend().make_batch(capacity());
      std::ranges::copy(again->evaluate(inputs(0, rows)).numbers, outputs(rows).begin());
    }

    std::unique_ptr<InferenceBatch> narrow;
    std::shared_ptr<Wide> wide;
    std::unique_ptr<InferenceBatch> again;
  };

  std::unique_ptr<Backend> narrow_;
  std::shared_ptr<Wide> wide_;
};

// Compares the fast path with the plain one, once for each architecture and precision.
bool graphs_agree(const BackendSpec& spec) {
  constexpr int kPositions = 8;
  constexpr int kRuns = 4;  // The last is a replay.
  static std::mutex mutex;
  static std::vector<std::tuple<Graph, Precision, bool>> known;
  const std::scoped_lock lock(mutex);
  for (const auto& [graph, precision, agrees] : known) {
    if (graph == spec.model->graph && precision == spec.precision) return agrees;
  }
  const std::vector<float> inputs =
      encode_all(*spec.model->encoding, random_positions(*spec.model->game, kPositions));
  BackendSpec plain = spec;
  plain.device.uses_graphs = false;
  const std::vector<float> expected =
      plain.provided(spec.precision)->make_batch(kPositions)->evaluate(inputs).numbers;
  const auto batch = spec.provided(spec.precision)->make_batch(kPositions);
  for (int i = 1; i < kRuns; ++i) batch->evaluate(std::vector<float>(inputs.size()));
  const std::vector<float> found = batch->evaluate(inputs).numbers;
  double error = 0;
  double size = 0;
  for (std::size_t i = 0; i < expected.size(); ++i) {
    error += std::pow(found[i] - expected[i], 2);
    size += std::pow(expected[i], 2);
  }
  const bool agrees =
      std::sqrt(error) <= (spec.precision == Precision::kBf16 ? 0.1 : 0.02) * std::sqrt(size);
  if (!agrees)
    log::warn("the network gives other outputs with CUDA graphs, so it runs without them");
  known.emplace_back(spec.model->graph, spec.precision, agrees);
  return agrees;
}

}  // namespace

HeadRows InferenceBatch::evaluate(std::span<const float> positions) {
  LUDUS_ASSERT(positions.size() % sizes_.input == 0);
  HeadRows all{sizes_};
  while (!positions.empty()) {
    const int rows =
        static_cast<int>(std::min<std::size_t>(capacity_, positions.size() / sizes_.input));
    std::ranges::copy(positions.first(rows * sizes_.input), inputs_.get());
    run(rows);
    all.numbers.insert(all.numbers.end(), outputs(rows).begin(), outputs(rows).end());
    positions = positions.subspan(rows * sizes_.input);
  }
  return all;
}

std::unique_ptr<Backend> make_backend(const SharedModel& model, Precision precision, Device device,
                                      ExtraHeads extra, int threads) {
  LUDUS_ASSERT(!device.gpu || device.provider);
  BackendSpec spec{model, precision, device, extra, threads};
  if (device.uses_graphs && !graphs_agree(spec)) spec.device.uses_graphs = false;
  if (!device.provider) return std::make_unique<CpuBackend>(spec);
  return precision == Precision::kFp16 ? std::make_unique<WideningBackend>(spec)
                                       : spec.provided(precision);
}

}  // namespace ludus
