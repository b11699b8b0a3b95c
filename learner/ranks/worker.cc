#include "learner/ranks/worker.h"

#include <deque>
#include <future>

#include "core/util/log.h"
#include "core/util/threads.h"
#include "learner/training.h"
#include "ludus/v1/ranks.pb.h"

namespace ludus {
namespace {

class Worker {
 public:
  Worker(const Role& role, ProcessGroup& group) : role_(role), group_(group) {}

  // Returns when it is stopped, or when rank 0 has finished.
  void serve() {
    role_.monitor.working(fmt::format("training as rank {} of {}", group_.rank(), group_.size()));
    for (v1::Command command; !role_.stop.stop_requested() && !command.finished();) {
      if (!command.ParseFromString(group_.receive(0)))
        throw RankLost("rank 0's command is unreadable");
      if (command.has_checkpoint())
        resume_from(Checkpoint::parse(command.checkpoint(), role_.game));
      if (command.has_shard()) encode(*command.mutable_shard());
      if (command.has_learning_rate()) step(command.learning_rate());
    }
  }

 private:
  // Ranks on unlike processors round differently. Each checkpoint brings them together again.
  void resume_from(const Checkpoint& checkpoint) {
    const Graph& graph = checkpoint.model.graph;
    const std::uint64_t step = checkpoint.model.step;
    if (trainer_ && graph == shape_.graph) {
      if (has_trained_ && step == shape_.step) compare(checkpoint.trainer_state);
      trainer_->restore(checkpoint.trainer_state);
    } else {
      TrainerOptions options = trainer_options(role_.preset, step, role_.device, &group_);
      options.freeze_norm |= checkpoint.model.properties.frozen_norms;
      trainer_ = make_trainer(graph, checkpoint.trainer_state, options);
    }
    shape_ = {checkpoint.model.game, checkpoint.model.encoding, graph, {}, step};
    has_trained_ = false;
  }

  void compare(const Tensors& of_rank_0) const {
    role_.monitor
        .counter("rank_checks_total", "Checkpoints at which this rank's weights were rank 0's",
                 {{"result", trainer_->state() == of_rank_0 ? "identical" : "different"}})
        .Increment();
  }

  void encode(v1::Shard& shard) {
    if (!trainer_ || shard.games_size() != shard.plies_size()) throw RankLost("a shard is unsound");
    Shard part{.seed = shard.seed(), .share = shard.share()};
    for (int i = 0; i < shard.games_size(); ++i)
      part.samples.push_back(
          {std::move(*shard.mutable_games(i)), static_cast<int>(shard.plies(i))});
    batches_.push_back(std::async(std::launch::async, prepare_batch, std::move(part), shape_,
                                  examples_, role_.device));
  }

  void step(float learning_rate) {
    if (batches_.empty()) throw RankLost("a step came before its shard");
    trainer_->step(batches_.front().get(), learning_rate);
    batches_.pop_front();
    ++shape_.step;
    has_trained_ = true;
  }

  const Role& role_;
  ProcessGroup& group_;
  const ExampleOptions examples_ = ExampleOptions::of(role_.preset, role_.game);
  Model shape_;  // Without weights.
  bool has_trained_ = false;
  std::unique_ptr<Trainer> trainer_;
  std::deque<std::future<Batch>> batches_;
};

}  // namespace

void run_worker(const Role& role, const RankConfig& ranks) {
  const WaitCallback on_wait = [&](const std::string& activity) {
    role.monitor.waiting(activity);
    return !role.stop.stop_requested();
  };
  do {
    try {
      ProcessGroup group(role.registry, role.keys, ranks,
                         Seconds(role.preset.training.rank_timeout), on_wait);
      Worker(role, group).serve();
      return;
    } catch (const RankLost& error) {
      if (!role.stop.stop_requested()) log::warn("the ranks are apart: {}", error.what());
      role.monitor.waiting(error.what());
    }
  } while (pause(Seconds(1), role.stop));
}

}  // namespace ludus
