#include "learner/run_view.h"

#include "core/cluster/registry.h"

namespace ludus {
namespace {

constexpr std::size_t kMostPoints = 256;
constexpr Seconds kInterval{2};

}  // namespace

RunViewBuilder::RunViewBuilder(const std::vector<v1::RunStatus>& history) {
  for (const v1::RunStatus& status : history) add(status);
}

void RunViewBuilder::add(const v1::RunStatus& status) {
  newest_ = status;
  if (++seen_ % stride_ != 0) return;
  history_.push_back(*std::exchange(newest_, std::nullopt));
  if (history_.size() < kMostPoints) return;
  history_ = thinned(history_, kMostPoints / 2);
  stride_ *= 2;
}

std::optional<v1::RunView> RunViewBuilder::take(const ReplayBuffer& replay_buffer) {
  if (since_taken_.elapsed() < kInterval) return std::nullopt;
  since_taken_.restart();
  v1::RunView view;
  view.mutable_history()->Add(history_.begin(), history_.end());
  if (newest_) *view.add_history() = *newest_;
  if (const ReplayBuffer::Range games = replay_buffer.range(Pool::kSelfPlay); games.size() > 0) {
    *view.mutable_recent_game() = replay_buffer.sample(Pool::kSelfPlay, games.end - 1).record;
    view.mutable_recent_game()->clear_search();
  }
  return view;
}

}  // namespace ludus
