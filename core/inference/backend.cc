#include "core/inference/backend.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>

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
  const BackendSpec spec{model, precision, device, extra, threads};
  if (!device.provider) return std::make_unique<CpuBackend>(spec);
  return precision == Precision::kFp16 ? std::make_unique<WideningBackend>(spec)
                                       : spec.provided(precision);
}

}  // namespace ludus
