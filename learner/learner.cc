#include "learner/learner.h"

#include <cmath>

#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/threads.h"
#include "learner/growth.h"
#include "learner/intake.h"
#include "learner/mirror.h"
#include "learner/training.h"

namespace ludus {
namespace {

constexpr Seconds kIdle{0.02};
constexpr Seconds kStatusInterval{0.5};
// The evaluator is asked for its verdict this long before the deadline, and waited for a little
// past.
constexpr double kSecondsToWindUp = 0.7;
constexpr double kSecondsOfGrace = 5;

Checkpoint starting_point(const Role& role, const RunFolder& folder,
                          const std::optional<Path>& from) {
  if (std::optional<Checkpoint> saved = Checkpoint::load(folder, role.game)) {
    log::info("resuming at step {}", saved->progress.step());
    return std::move(*saved);
  }
  Checkpoint start{from
                       ? Model::load(*from, role.game)
                       : Model::untrained(role.game, network_at(role.preset, 0), role.preset.seed)};
  start.model.step = 0;
  start.trainer_state = start.model.weights;
  start.progress.set_warm_start(from.has_value());
  return start;
}

void export_metrics(const v1::RunStatus& status, Monitor& monitor) {
  monitor.count_up_to("steps_total", "Training steps of the run", status.progress().step());
  monitor.gauge("learning_rate", "The learning rate").Set(status.learning_rate());
  const auto loss = [&](const char* head, double value) {
    monitor.gauge("loss", "Mean training loss of recent steps", {{"head", head}}).Set(value);
  };
  loss("policy", status.losses().policy());
  loss("value", status.losses().value());
  loss("auxiliary", status.losses().auxiliary());
  monitor.gauge("held_out_policy_loss", "Cross-entropy on held-out games")
      .Set(status.held_out().policy_loss());
  monitor.gauge("held_out_top1", "Share of held-out moves predicted").Set(status.held_out().top1());
  monitor.gauge("held_out_value_mse", "Squared value error on held-out games")
      .Set(status.held_out().value_mse());
}

class Learner {
 public:
  Learner(const Role& role, const LearnerOptions& options)
      : role_(role),
        timetable_(options.timetable),
        folder_(options.folder),
        claim_(folder_.claim(role.preset)),
        store_(folder_.game_log(), role.game, role.preset.replay),
        intake_(options.listen, store_, role.monitor),
        mirror_(role.registry, folder_, claim_.run_id),
        schedule_(role.preset, options.timetable),
        training_(role.preset, store_, schedule_, starting_point(role, folder_, options.from)),
        helpers_(role.stop) {}

  void run() {
    helpers_.spawn([&](const std::stop_token& stop) { intake_.run(stop); });
    helpers_.spawn([&](const std::stop_token& stop) { mirror_.run(stop); });
    if (role_.preset.reads_records()) await_records();
    if (!stopped()) publish(false);
    while (going_on()) train();
    const std::string last = publish(!stopped());
    const std::string why = stopped()
                                ? "it was stopped"
                                : schedule_.end(training_.progress(), unix_time()).value_or("");
    log::info("training ends at step {}: {}", training_.progress().step(), why);
    await_verdict(last);
    helpers_.stop();
    role_.monitor.waiting("training has ended: " + why);
    folder_.write_status(status());
  }

 private:
  bool stopped() const { return helpers_.token().stop_requested(); }
  bool going_on() const { return !stopped() && !schedule_.end(training_.progress(), unix_time()); }

  // Epochs shuffle the whole corpus, so all of it has to be there.
  void await_records() {
    const auto in_time = [&] { return !timetable_ || unix_time() < timetable_->deadline; };
    while (!intake_.records_complete() && !stopped() && in_time()) {
      role_.monitor.waiting(fmt::format("waiting for the end of the records: {} games so far",
                                        store_.totals().games));
      idle();
    }
    if (!intake_.records_complete()) return;
    if (store_.range(Pool::kRecords).size() == 0) {
      throw InputError("the records hold no usable game of {} to train on; ludus inspect says why",
                       role_.game.name());
    }
    if (role_.preset.gates_on_loss() && !role_.preset.plays_itself() &&
        store_.range(Pool::kRecordsHeldOut).size() == 0) {
      throw InputError(
          "none of the {} games is held out; give more games, or raise replay.held_out in a new "
          "run",
          store_.totals().games);
    }
  }

  void train() {
    if (const std::optional<std::string> shortage = training_.shortage()) {
      // Short waits are how reuse is limited, and no news.
      if (since_step_.elapsed() > Seconds(2) || training_.progress().step() == 0)
        role_.monitor.working(*shortage);
      idle();
      return;
    }
    role_.monitor.working("training");
    training_.step();
    since_step_.restart();
    if (training_.progress().step() >= published_step_ + role_.preset.training.publish_steps)
      publish(false);
    report();
  }

  // The checkpoint comes first, so that no published model is ahead of the run folder.
  std::string publish(bool last) {
    const Checkpoint& checkpoint = training_.checkpoint();
    checkpoint.save(folder_);
    std::string bytes = checkpoint.model.serialize();
    replace_file(folder_.latest_model(), bytes);
    note_drift(checkpoint.model);
    const v1::RunStatus now = status();
    folder_.write_status(now);
    if (std::exchange(published_step_, now.progress().step()) != now.progress().step())
      folder_.append_history(now);
    v1::Candidate candidate;
    candidate.set_id(sha256_hex(bytes));
    candidate.set_step(checkpoint.model.step);
    *candidate.mutable_held_out() = now.held_out();
    candidate.set_last(last);
    if (last && timetable_) candidate.set_judge_by(timetable_->deadline - kSecondsToWindUp);
    mirror_.offer(candidate, std::move(bytes));
    return candidate.id();
  }

  void note_drift(const Model& model) const {
    if (!model.calibration) return;
    role_.monitor.gauge("int8_drift", "How far the newest model's outputs in int8 are from fp32")
        .Set(model.calibration->drift);
    if (!model.calibration->is_sound())
      log::warn("step {} drifts by {:.3f} in int8, so it runs without", model.step,
                model.calibration->drift);
  }

  void await_verdict(const std::string& id) {
    role_.monitor.working("waiting for the verdict on the last model");
    const double until =
        timetable_ ? std::max(timetable_->deadline, unix_time()) + kSecondsOfGrace : INFINITY;
    while (!stopped() && !mirror_.has_verdict(id) && unix_time() < until) idle();
  }

  void idle() {
    report();
    pause(kIdle, helpers_.token());
  }

  void report() {
    if (since_report_.elapsed() < kStatusInterval) return;
    since_report_.restart();
    const v1::RunStatus now = status();
    folder_.write_status(now);
    export_metrics(now, role_.monitor);
  }

  v1::RunStatus status() const {
    v1::RunStatus now = training_.status();
    const GameStore::Totals totals = store_.totals();
    now.set_games(totals.games);
    now.set_positions(totals.positions);
    now.set_log_end(totals.log_end);
    now.set_activity(role_.monitor.activity());
    now.set_time(unix_time());
    return now;
  }

  const Role& role_;
  std::optional<Timetable> timetable_;
  RunFolder folder_;
  RunFolder::Claim claim_;
  GameStore store_;
  Intake intake_;
  Mirror mirror_;
  Schedule schedule_;
  Training training_;
  std::uint64_t published_step_ = training_.progress().step();
  Stopwatch since_step_;
  Stopwatch since_report_;
  ThreadGroup helpers_;  // Last, so that its threads end before what they use.
};

}  // namespace

void run_learner(const Role& role, const LearnerOptions& options) { Learner(role, options).run(); }

}  // namespace ludus
