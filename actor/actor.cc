#include "actor/actor.h"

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
        precision_(role.precision()),
        threads_(threads_or_all(role.preset.self_play.threads)),
        sender_(options.learner, {.keys = role.keys.of_actor(), .run_name = role.registry.run}),
        replayer_(role, sender_),
        follower_(role.registry, role.game,
                  role.preset.self_play.follow == "best" ? ModelFollower::Pointer::kBest
                                                         : ModelFollower::Pointer::kLatest,
                  role.monitor) {}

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
  // Each thread has its own. Both members are null until a model is published.
  struct LoadedModel {
    std::shared_ptr<const PublishedModel> published;
    std::unique_ptr<LeafEvaluator> evaluator;
  };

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

  void load_newest(LoadedModel& loaded) const {
    const auto newest = follower_.current();
    if (newest == loaded.published) return;
    loaded = {newest, nullptr};
    if (!newest) return;
    loaded.evaluator = make_evaluator(newest->model, {.precision = precision_,
                                                      .symmetry_seed = fresh_seed(),
                                                      .device = role_.device,
                                                      .extra = heads_for(role_.preset.self_play, *newest->model)});
  }

  int visits_for(const v1::Candidate& model) const {
    const double effort = std::clamp(model.search_effort(), 1.0, role_.preset.self_play.max_effort);
    return static_cast<int>(effort * Stage::at(role_.preset, model.step()).visits);
  }

  void make_games(const std::stop_token& stop) {
    if (teacher_) {
      teach(stop);
    } else {
      role_.preset.trains_nnue() ? play_by_alphabeta(stop) : play(stop);
    }
  }

  void play_by_alphabeta(const std::stop_token& stop) {
    const SelfPlaySettings& settings = role_.preset.self_play;
    Teacher searcher(role_.game, settings, make_random_player, fresh_seed());
    const Cancelled cancelled = [&] { return stop.stop_requested(); };
    PlayMetrics metrics(role_.monitor);
    for (std::shared_ptr<const PublishedModel> model; !stop.stop_requested();) {
      if (const auto newest = follower_.current(); std::exchange(model, newest) != newest && model)
        searcher.hand_over_to(
            player_of(model->model, {{"visits", std::to_string(visits_for(model->candidate))}}));
      if (!model || follower_.training_has_ended()) {
        pause(kTick, stop);
        continue;
      }
      const Stopwatch clock;
      std::vector<Record> records = searcher.advance(cancelled);
      metrics.count(clock.elapsed(), {}, {});
      send(records, *model, metrics, stop);
    }
  }

  void send(std::vector<Record>& records, const PublishedModel& model, PlayMetrics& metrics,
            const std::stop_token& stop) {
    for (Record& record : records) {
      record.set_model_step(model.candidate.step());
      metrics.count(record);
      sender_.send(record, stop, model.run_id);
    }
  }

  void play(const std::stop_token& stop) {
    // The seed is fresh, because with the preset's seed a restarted actor would play the same games
    // again under the same ids.
    SelfPlay games(role_.game, role_.preset.self_play, fresh_seed());
    LoadedModel loaded;
    const auto& [model, evaluator] = loaded;
    PlayMetrics metrics(role_.monitor);
    while (!stop.stop_requested()) {
      load_newest(loaded);
      if (!model || follower_.training_has_ended()) {
        pause(kTick, stop);
        continue;
      }
      const Stopwatch clock;
      games.use_visits(visits_for(model->candidate));
      std::vector<Record> records = games.advance(*evaluator);
      metrics.count(clock.elapsed(), evaluator->take_stats(), games.take_resignations());
      send(records, *model, metrics, stop);
    }
  }

  void teach(const std::stop_token& stop) {
    Teacher teacher(role_.game, role_.preset.self_play, teacher_, fresh_seed());
    const Cancelled cancelled = [&] {
      return stop.stop_requested() || follower_.training_has_ended();
    };
    LoadedModel student;
    while (!stop.stop_requested()) {
      if (role_.preset.self_play.student_moves > 0) load_newest(student);
      if (cancelled()) {
        pause(kTick, stop);
        continue;
      }
      for (const Record& record : teacher.advance(cancelled, student.evaluator.get()))
        sender_.send(record, stop);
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
    monitor.gauge("games_at_once", "The most positions that a thread's batch can hold")
        .Set(role_.preset.self_play.games_at_once);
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
      monitor.working("playing with the teacher " + role_.preset.self_play.teacher);
    } else {
      monitor.working(fmt::format("playing {} games at once with the model of step {}{}",
                                  threads_ * role_.preset.self_play.games_at_once,
                                  model->candidate.step(), follower_.remark()));
    }
  }

  const Role& role_;
  const ActorOptions& options_;
  Precision precision_;
  int threads_;
  GameSender sender_;
  Replayer replayer_;
  std::atomic<bool> awaits_file_ = options_.wait_for && role_.preset.reads_records();
  ModelFollower follower_;
  PlayerFactory teacher_ =
      parse_teacher(role_.preset.self_play.teacher, role_.game, role_.preset.device);
};

}  // namespace

void run_actor(const Role& role, const ActorOptions& options) { Actor(role, options).run(); }

}  // namespace ludus
