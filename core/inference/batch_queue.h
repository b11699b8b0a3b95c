#pragma once

#include <condition_variable>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

namespace ludus {

// A model that LibTorch runs.
class Predictor {
 public:
  virtual ~Predictor() = default;

  // What Network::run gives.
  virtual std::vector<float> predict(std::span<const float> inputs) = 0;
};

// Joins the positions that threads bring while a batch runs into the next batch. Thread-safe.
class SharedPredictor final : public Predictor {
 public:
  explicit SharedPredictor(std::unique_ptr<Predictor> inner) : inner_(std::move(inner)) {}

  // `inputs` must not be empty.
  std::vector<float> predict(std::span<const float> inputs) override;

 private:
  struct Request {
    std::span<const float> inputs;
    std::vector<float> outputs{};
    std::exception_ptr failure{};
    bool done = false;
  };

  void answer(const std::vector<Request*>& requests);

  std::unique_ptr<Predictor> inner_;
  std::mutex mutex_;
  std::condition_variable batch_done_;
  std::vector<Request*> waiting_;
  bool busy_ = false;
};

}  // namespace ludus
