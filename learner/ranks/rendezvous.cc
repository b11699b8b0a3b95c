#include "learner/ranks/rendezvous.h"

#include <fmt/core.h>

#include <thread>

#include "core/train/reducer.h"
#include "core/util/random.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr Seconds kTick{0.05};
constexpr Seconds kPresence{1};

std::string new_name() { return fmt::format("{:016x}", fresh_seed()); }

std::string presence_of(int rank) { return fmt::format("here:{}", rank); }

}  // namespace

Rendezvous::Rendezvous(const RegistryAddress& registry, RankConfig ranks, Seconds timeout,
                       WaitCallback on_wait)
    : redis_(registry.redis, registry.password, registry.user),
      prefix_(fmt::format("{}ranks:{}:{}:", registry.key_prefix(), ranks.master.port, ranks.size)),
      ranks_(std::move(ranks)),
      timeout_(timeout),
      on_wait_(std::move(on_wait)) {
  ranks_.rank == 0 ? invite_all() : await_invitation();
}

void Rendezvous::invite_all() {
  id_ = new_name();
  for (;;) {
    std::vector<std::string> guests;
    std::vector<std::string> missing;
    for (int rank = 1; rank < ranks_.size; ++rank) {
      const std::optional<std::string> name = get(presence_of(rank));
      (name ? guests : missing).push_back(name.value_or(std::to_string(rank)));
    }
    if (missing.empty()) {
      for (const std::string& name : guests) set("invitation:" + name, id_, timeout_);
      return;
    }
    wait_for(fmt::format("rank {} of {}", join(missing, ", "), ranks_.size));
  }
}

void Rendezvous::await_invitation() {
  const std::string name = new_name();
  for (;;) {
    set(presence_of(ranks_.rank), name, kPresence);
    id_ = get("invitation:" + name).value_or("");
    if (!id_.empty()) break;
    wait_for(fmt::format("rank 0 to gather {} ranks", ranks_.size));
  }
  redis_.call({"DEL", prefix_ + presence_of(ranks_.rank)});
}

void Rendezvous::post(const std::string& key, std::string_view value) {
  set(id_ + ':' + key, value, 2 * timeout_);
}

std::string Rendezvous::read(const std::string& key) {
  for (const Stopwatch clock; clock.elapsed() < timeout_; wait_for("the ranks to connect")) {
    if (std::optional<std::string> value = get(id_ + ':' + key)) return std::move(*value);
  }
  throw RankLost("a rank left before it was connected");
}

void Rendezvous::wait_for(const std::string& what) const {
  if (!on_wait_("waiting for " + what)) throw RankLost("gave up waiting for " + what);
  std::this_thread::sleep_for(kTick);
}

std::optional<std::string> Rendezvous::get(const std::string& key) {
  const Redis::Reply reply = redis_.call({"GET", prefix_ + key});
  return reply.empty() ? std::nullopt : std::optional(reply[0]);
}

void Rendezvous::set(const std::string& key, std::string_view value, Seconds lifetime) {
  redis_.call({"SET", prefix_ + key, value, "PX", fmt::format("{:.0f}", 1000 * lifetime.count())});
}

}  // namespace ludus
