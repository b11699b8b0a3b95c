#include "core/inference/batch_queue.h"

#include <utility>

namespace ludus {

// Whichever thread finds the back end idle runs the batch for all that are waiting.
std::vector<float> BatchQueue::run(std::span<const float> inputs) {
  Request own{inputs};
  std::unique_lock lock(mutex_);
  waiting_.push_back(&own);
  batch_done_.wait(lock, [&] { return own.done || !busy_; });
  if (!own.done) {
    busy_ = true;
    const std::vector<Request*> requests = std::exchange(waiting_, {});
    lock.unlock();
    answer(requests);
    lock.lock();
    for (Request* request : requests) request->done = true;
    busy_ = false;
    batch_done_.notify_all();
  }
  if (own.failure) std::rethrow_exception(own.failure);
  return std::move(own.outputs);
}

void BatchQueue::answer(const std::vector<Request*>& requests) {
  try {
    std::vector<float> inputs;
    for (const Request* request : requests)
      inputs.insert(inputs.end(), request->inputs.begin(), request->inputs.end());
    const std::span<const float> outputs = backend_->run(inputs);
    auto next = outputs.begin();
    for (Request* request : requests) {
      const auto end = next + request->inputs.size() * outputs.size() / inputs.size();
      request->outputs.assign(std::exchange(next, end), end);
    }
  } catch (...) {
    for (Request* request : requests) request->failure = std::current_exception();
  }
}

}  // namespace ludus
