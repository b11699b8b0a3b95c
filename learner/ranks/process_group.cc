#include "learner/ranks/process_group.h"

#include <gloo/allreduce.h>
#include <gloo/math.h>
#include <gloo/rendezvous/context.h>
#include <gloo/transport/tcp/device.h>
#include <gloo/transport/unbound_buffer.h>

#include "core/model/safetensors.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

// Gloo's own operations use slots whose top byte is not zero.
constexpr std::uint64_t kLengthSlot = 1;
constexpr std::uint64_t kBodySlot = 2;

class RendezvousStore final : public gloo::rendezvous::Store {
 public:
  explicit RendezvousStore(Rendezvous& rendezvous) : rendezvous_(rendezvous) {}

  void set(const std::string& key, const std::vector<char>& data) override {
    rendezvous_.post(key, {data.data(), data.size()});
  }
  std::vector<char> get(const std::string& key) override {
    const std::string value = rendezvous_.read(key);
    return {value.begin(), value.end()};
  }
  using Store::wait;
  void wait(const std::vector<std::string>& keys) override {
    for (const std::string& key : keys) rendezvous_.read(key);
  }

 private:
  Rendezvous& rendezvous_;
};

// Gloo's messages start with a place in its source, in brackets.
[[noreturn]] void lose(std::string_view cause) {
  if (cause.starts_with('[')) cause.remove_prefix(cause.find(']') + 1);
  throw RankLost(printable(trim(cause)));
}

// NCCL needs a separate GPU for every rank. Each rank checks all pairs, so that all fail alike.
void compare_devices(Rendezvous& rendezvous, const RankConfig& ranks) {
  const auto key_of = [](int rank) { return fmt::format("gpu:{}", rank); };
  rendezvous.post(key_of(ranks.rank), ranks.gpu_uuid);
  std::vector<std::string> gpus;
  for (int rank = 0; rank < ranks.size; ++rank) {
    const std::string& gpu = gpus.emplace_back(rendezvous.read(key_of(rank)));
    if (gpu.empty() != gpus[0].empty()) {
      throw InputError(
          "rank {} has a GPU and rank {} has none; set device to cuda or to cpu for all",
          gpu.empty() ? 0 : rank, gpu.empty() ? rank : 0);
    }
    const auto first = std::ranges::find(gpus, gpu) - gpus.begin();
    if (!gpu.empty() && first < rank)
      throw InputError("ranks {} and {} have the same GPU; give each its own LOCAL_RANK", first,
                       rank);
  }
}

void guarded(const std::function<void()>& work) {
  try {
    work();
  } catch (const gloo::Exception& error) {
    lose(error.what());
  } catch (const gloo::EnforceNotMet& error) {
    lose(error.what());
  } catch (const RedisUnavailable& error) {
    lose(error.what());
  }
}

}  // namespace

ProcessGroup::ProcessGroup(const RegistryAddress& registry, const Keys& keys,
                           const RankConfig& ranks, Seconds timeout, const WaitCallback& on_wait) {
  gloo::transport::tcp::attr own{};
  own.hostname = own_address_towards(ranks.master.host).value_or("");
  if (own.hostname.empty()) lose("there is no route to MASTER_ADDR, " + ranks.master.host);
  keys.check_open_door({own.hostname}, "Gloo and NCCL cannot tell ranks from strangers");
  guarded([&] {
    Rendezvous rendezvous(registry, ranks, timeout, on_wait);
    compare_devices(rendezvous, ranks);
    RendezvousStore store(rendezvous);
    auto device = gloo::transport::tcp::CreateDevice(own);
    const auto mesh = std::make_shared<gloo::rendezvous::Context>(ranks.rank, ranks.size);
    mesh->setTimeout(std::chrono::duration_cast<std::chrono::milliseconds>(timeout));
    mesh->connectFullMesh(store, device);
    context_ = mesh;
  });
}

int ProcessGroup::rank() const { return context_->rank; }

int ProcessGroup::size() const { return context_->size; }

void ProcessGroup::sum(std::span<float> values) {
  guarded([&] {
    gloo::AllreduceOptions options(context_);
    options.setOutput(values.data(), values.size());
    options.setReduceFunction([](void* result, const void* a, const void* b, std::size_t count) {
      gloo::sum<float>(result, a, b, count);
    });
    gloo::allreduce(options);
  });
}

void ProcessGroup::send(int rank, std::string_view bytes) {
  const auto put = [&](std::uint64_t slot, const void* data, std::size_t size) {
    const auto buffer = context_->createUnboundBuffer(const_cast<void*>(data), size);
    buffer->send(rank, slot);
    buffer->waitSend();
  };
  guarded([&] {
    const std::uint64_t length = bytes.size();
    put(kLengthSlot, &length, sizeof length);
    if (length > 0) put(kBodySlot, bytes.data(), length);
  });
}

std::string ProcessGroup::receive(int rank) {
  const auto get = [&](std::uint64_t slot, void* data, std::size_t size) {
    const auto buffer = context_->createUnboundBuffer(data, size);
    buffer->recv(rank, slot);
    buffer->waitRecv();
  };
  std::string bytes;
  guarded([&] {
    std::uint64_t length = 0;
    get(kLengthSlot, &length, sizeof length);
    if (length > kLargestTensorFile) lose("a rank sent a message that is too large");
    bytes.resize(length);
    if (length > 0) get(kBodySlot, bytes.data(), length);
  });
  return bytes;
}

}  // namespace ludus
