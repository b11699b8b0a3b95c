#include "learner/ranks/meeting.h"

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

Meeting::Meeting(const RegistryAddress& registry, RankPlace place, Seconds timeout,
                 Patience patience)
    : redis_(registry.redis, registry.password),
      prefix_(fmt::format("{}ranks:{}:{}:", registry.key_prefix(), place.master.port, place.size)),
      place_(std::move(place)),
      timeout_(timeout),
      patience_(std::move(patience)) {
  place_.rank == 0 ? invite_all() : await_invitation();
}

void Meeting::invite_all() {
  id_ = new_name();
  for (;;) {
    std::vector<std::string> guests;
    std::vector<std::string> missing;
    for (int rank = 1; rank < place_.size; ++rank) {
      const std::optional<std::string> name = get(presence_of(rank));
      (name ? guests : missing).push_back(name.value_or(std::to_string(rank)));
    }
    if (missing.empty()) {
      for (const std::string& name : guests) set("invitation:" + name, id_, timeout_);
      return;
    }
    wait_for(fmt::format("rank {} of {}", join(missing, ", "), place_.size));
  }
}

void Meeting::await_invitation() {
  const std::string name = new_name();
  for (;;) {
    set(presence_of(place_.rank), name, kPresence);
    id_ = get("invitation:" + name).value_or("");
    if (!id_.empty()) break;
    wait_for(fmt::format("rank 0 to gather {} ranks", place_.size));
  }
  redis_.call({"DEL", prefix_ + presence_of(place_.rank)});
}

void Meeting::post(const std::string& key, std::string_view value) {
  set(id_ + ':' + key, value, 2 * timeout_);
}

std::string Meeting::read(const std::string& key) {
  for (const Stopwatch clock; clock.elapsed() < timeout_; wait_for("the ranks to connect")) {
    if (std::optional<std::string> value = get(id_ + ':' + key)) return std::move(*value);
  }
  throw RankLost("a rank left before it was connected");
}

void Meeting::wait_for(const std::string& what) const {
  if (!patience_("waiting for " + what)) throw RankLost("gave up waiting for " + what);
  std::this_thread::sleep_for(kTick);
}

std::optional<std::string> Meeting::get(const std::string& key) {
  const Redis::Reply reply = redis_.call({"GET", prefix_ + key});
  return reply.empty() ? std::nullopt : std::optional(reply[0]);
}

void Meeting::set(const std::string& key, std::string_view value, Seconds lifetime) {
  redis_.call({"SET", prefix_ + key, value, "PX", fmt::format("{:.0f}", 1000 * lifetime.count())});
}

}  // namespace ludus
