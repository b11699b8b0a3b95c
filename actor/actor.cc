#include "actor/actor.h"

#include "actor/gpu_fit.h"
#include "actor/play_metrics.h"
#include "actor/replayer.h"
#include "actor/teacher.h"
#include "core/arena/self_play.h"
#include "core/cluster/game_sender.h"
#include "core/cluster/model_follower.h"
#include "core/config/stage.h"
#include "core/players/player_spec.h"
#include "core/search/mcts/network_evaluator.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus {
namespace {

constexpr Seconds kTick{0.1};

class Actor {
 public:
  Actor(const Role& role, const ActorOptions& options)
      : role_(role),
        options_(options),
        threads_(threads_or_all(role.preset.self_play.threads)),
        sender_(options.learner, {.keys = role.keys.of_actor(), .run_name = role.registry.run}),
        replayer_(role, sender_),
        follower_(role.registry, role.game, role.preset.self_play.follow, role.monitor) {}

  void run() {
    ThreadGroup link;
    link.spawn([&](const std::stop_token& stop) { sender_.pump(stop); });
    ThreadGroup workers(role_.stop);
    if (role_.preset.reads_records())
      workers.spawn([&](const std::stop_token& stop) { replay(stop); });
    if (role_.preset.plays_itself()) {
      workers.spawn([&](const std::stop_token& stop) { follower_.follow(stop); });
      for (int i = 0; i < threads_; ++i)
        workers.spawn([&](const std::stop_token& stop) { make_games(stop); });
    }
    while (pause(kTick, workers.token()) && !link.token().stop_requested()) report();
    workers.stop();
    hand_over(link.token());
    link.stop();
  }

 private:
  void hand_over(const std::stop_token& stop) {
    const bool drained = sender_.drain(options_.linger, stop);
    const GameSender::Counts counts = sender_.counts();
    log::info("stopping: the learner has stored {} games from this actor", counts.stored);
    if (!drained)
      log::warn("stopping with {} games that the learner has not acknowledged", counts.unanswered);
  }

  void replay(const std::stop_token& stop) {
    while (awaits_file_ && !exists(*options_.wait_for)) {
      if (!pause(kTick, stop)) return;
    }
    awaits_file_ = false;
    replayer_.replay(options_.records, stop);
  }

  // On a GPU the threads fill batches together: two that run, and one that waits for its turn.
  void fit_to_device(const SharedModel& model) {
    constexpr int kBatches = NetworkEvaluator::kRunners + 1;
    if (!role_.device.gpu) return;
    if (settings_.fill_gpu && !teacher_ && model->has_policy()) {
      const int rows = saturating_batch(*make_backend(model, precision_, role_.device));
      games_at_once_ = std::max<int>(games_at_once_, (kBatches * rows + threads_ - 1) / threads_);
    }
    batch_ = std::min(games_at_once_ * threads_ / kBatches + threads_, 4096);
  }

  // Null until there is one. The evaluator has it by then.
  std::shared_ptr<const PublishedModel> newest_model() {
    constexpr int kMostCaches = 16;
    const std::scoped_lock lock(mutex_);
    const auto newest = follower_.current();
    if (std::exchange(evaluated_, newest) == newest || !newest) return newest;
    if (!evaluator_) {
      fit_to_device(newest->model);
      evaluator_ = std::make_shared<NetworkEvaluator>(
          role_.game, NetworkOptions{.precision = precision_,
                                     .symmetry_seed = fresh_seed(),
                                     .device = role_.device,
                                     .batch = batch_,
                                     .cache_bytes = NetworkOptions::kUsualCacheBytes *
                                                    std::min(threads_, kMostCaches)});
    }
    evaluator_->use(newest->model, heads_for(settings_, *newest->model));
    return newest;
  }

  int visits_for(const v1::Candidate& model) const {
    const double effort = std::clamp(model.search_effort(), 1.0, settings_.max_effort);
    return static_cast<int>(effort * Stages(role_.preset).at(model.step()).visits);
  }

  std::unique_ptr<SelfPlayer> make_player(const PublishedModel* model,
                                          const SelfPlaySettings& fitted) const {
    if (!teacher_) return self_player_of(model->model, fitted, *evaluator_);
    return teacher_player(fitted, teacher_(fresh_seed()),
                          settings_.student_moves > 0 ? evaluator_->connect() : nullptr);
  }

  void make_games(const std::stop_token& stop) {
    const Cancelled cancelled = [&] {
      return stop.stop_requested() || follower_.training_has_ended();
    };
    const bool needs_model = !teacher_ || settings_.student_moves > 0;
    PlayMetrics metrics(role_.monitor);
    std::optional<SelfPlay> games;
    for (std::shared_ptr<const PublishedModel> followed; !stop.stop_requested();) {
      const auto model = newest_model();
      if (cancelled() || (needs_model && !model)) {
        pause(kTick, stop);
        continue;
      }
      // The seed is fresh, because with the preset's seed a restarted actor would play the same
      // games again under the same ids.
      if (!games) {
        SelfPlaySettings fitted = settings_;
        fitted.games_at_once = games_at_once_;
        games.emplace(role_.game, fitted, make_player(model.get(), fitted), fresh_seed());
      }
      if (std::exchange(followed, model) != model && model)
        games->player().follow(model->model, visits_for(model->candidate));
      const Stopwatch clock;
      std::vector<Record> records = games->advance(cancelled);
      metrics.count(clock.elapsed(), games->player().take_stats(), games->take_resignations());
      for (Record& record : records) {
        metrics.count(record);
        if (!teacher_) record.set_model_step(model->candidate.step());
        sender_.send(record, stop, teacher_ ? "" : model->run_id);
      }
    }
  }

  void report() const {
    Monitor& monitor = role_.monitor;
    const GameSender::Counts counts = sender_.counts();
    monitor.count_up_to("games_acknowledged_total", "Games that the learner has stored",
                        counts.stored);
    monitor.count_up_to("games_refused_total", "Games that the learner will not take",
                        counts.refused);
    monitor.count_up_to("games_resent_total", "Games sent again for want of a receipt",
                        counts.resent);
    monitor.gauge("games_unacknowledged", "Games in the outbox").Set(counts.unanswered);
    const auto model = follower_.current();
    if (model) {
      monitor.gauge("model_step", "The training step of the model in use")
          .Set(model->candidate.step());
      monitor.gauge("visits", "The visits for a move of self-play")
          .Set(visits_for(model->candidate));
    }
    monitor.gauge("games_at_once", "The most positions that a batch can hold").Set(batch_);
    role_.export_gpu_load();
    if (counts.turned_away) {
      monitor.waiting(fmt::format("the handshake with the learner at {} fails: do the keys match?",
                                  options_.learner.text()));
    } else if (counts.longest_wait > Seconds(5)) {
      monitor.waiting(fmt::format("waiting for the learner at {} to acknowledge {} games",
                                  options_.learner.text(), counts.unanswered));
    } else if (awaits_file_) {
      monitor.waiting(fmt::format("waiting for {}, which says that all the records are there",
                                  printable(options_.wait_for->string())));
    } else if (role_.preset.reads_records() &&
               (!role_.preset.plays_itself() || !replayer_.finished())) {
      monitor.working(replayer_.summary());
    } else if (!model) {
      monitor.waiting(follower_.waiting_for());
    } else if (const std::string fault = follower_.publishing_fault(); !fault.empty()) {
      monitor.waiting(fmt::format("playing on with the model of step {}, because {}",
                                  model->candidate.step(), fault));
    } else if (follower_.training_has_ended()) {
      monitor.working("resting: training has ended");
    } else if (teacher_) {
      monitor.working("playing with the teacher " + settings_.teacher);
    } else {
      monitor.working(fmt::format("playing {} games at once with the model of step {}{}",
                                  threads_ * games_at_once_, model->candidate.step(),
                                  follower_.remark()));
    }
  }

  const Role& role_;
  const ActorOptions& options_;
  const SelfPlaySettings& settings_ = role_.preset.self_play;
  Precision precision_ = role_.precision();
  int threads_;
  std::atomic<int> games_at_once_ = settings_.games_at_once;  // On each thread.
  std::atomic<int> batch_ = settings_.games_at_once;
  GameSender sender_;
  Replayer replayer_;
  std::atomic<bool> awaits_file_ = options_.wait_for && role_.preset.reads_records();
  ModelFollower follower_;
  std::shared_ptr<NetworkEvaluator> evaluator_;  // Is made for the first model.
  std::mutex mutex_;
  std::shared_ptr<const PublishedModel> evaluated_;
  PlayerFactory teacher_ = parse_teacher(settings_.teacher, role_.game, role_.preset.device);
};

}  // namespace

void run_actor(const Role& role, const ActorOptions& options) { Actor(role, options).run(); }

}  // namespace ludus
