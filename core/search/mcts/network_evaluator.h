#pragma once

#include <atomic>
#include <functional>
#include <mutex>

#include "core/inference/batch_queue.h"
#include "core/model/model.h"
#include "core/search/mcts/cache.h"

namespace ludus {

// Changes a network's answer before it is cached.
using Adviser = std::function<void(const State&, Evaluation&)>;

struct NetworkOptions {
  static constexpr std::size_t kUsualCacheBytes = 24 << 20;

  Precision precision = Precision::kFp32;
  int threads = 1;  // How many a player searches on.
  // With a seed, each position is shown in a symmetry that the two pick together, and symmetric
  // positions share an answer. Without, it is shown as it is.
  std::optional<std::uint64_t> symmetry_seed{};
  Device device{};
  std::function<Adviser()> advisers{};  // If set, it makes one for each connection.
  // Where only the ownership head is run, the lead is the count of the cells that it expects.
  ExtraHeads extra{};
  int batch = 512;                             // The most positions in one.
  std::size_t cache_bytes = kUsualCacheBytes;  // With 0 there is no cache.
};

// Evaluates one network for all of a process's searches, behind one cache. On a GPU they fill its
// batches together, and nobody waits while those run. On a processor the thread that fills a batch
// runs it. Thread-safe.
class NetworkEvaluator : public std::enable_shared_from_this<NetworkEvaluator> {
 public:
  // How many batches a GPU is given at once, so that the copies of one overlap the work of another.
  static constexpr int kRunners = 2;

  // It must be given a network before the first query.
  NetworkEvaluator(const Game& game, NetworkOptions options);

  // Queries that were submitted earlier are still answered by the earlier network.
  void use(const SharedModel& model, ExtraHeads extra);
  void use(const Encoding& encoding, std::shared_ptr<const Backend> backend);

  // Each is for one thread at a time, and keeps the evaluator alive.
  std::unique_ptr<LeafEvaluator> connect();
  LeafEvaluators connect(int count);
  // How many connections a thread needs in order to keep the device busy.
  int batches_in_flight() const { return options_.device.provider ? kRunners + 1 : 1; }

 private:
  class Connection;

  // The weights in use between two swaps. They reach the device when they are first needed.
  struct Network {
    const Encoding* encoding;
    std::function<std::shared_ptr<const Backend>()> make_backend;
    bool lead_assumes_result = false;
    std::uint64_t number = 0;  // It is part of every key, so that a swap empties the cache.
    std::shared_ptr<const Backend> backend{};
    std::shared_ptr<BatchQueue> queue{};
  };

  void swap_in(Network network);
  // With a queue that the caller may use.
  Network current();

  const Game& game_;
  const NetworkOptions options_;
  std::optional<EvaluationCache> cache_;
  std::mutex mutex_;
  Network network_{};
  std::atomic<std::uint64_t> swaps_ = 0;
};

std::shared_ptr<NetworkEvaluator> make_evaluator(const SharedModel& model,
                                                 const NetworkOptions& options);

}  // namespace ludus
