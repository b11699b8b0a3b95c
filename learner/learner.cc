#include "learner/learner.h"

#include <cmath>

#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/threads.h"
#include "learner/growth.h"
#include "learner/intake.h"
#include "learner/metrics.h"
#include "learner/mirror.h"
#include "learner/ranks/worker.h"
#include "learner/showcase.h"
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

class Learner {
 public:
  Learner(const Role& role, const LearnerOptions& options, StreamKeys keys)
      : role_(role),
        options_(options),
        folder_(options.folder),
        claim_(folder_.claim(role.preset)),
        store_(folder_.game_log(), role.game, role.preset.replay, role.preset.keep),
        intake_(options.listen, {std::move(keys), role.registry.run, claim_.run_id}, store_,
                role.monitor),
        mirror_(role.registry, folder_, role.preset.keep),
        schedule_(role.preset, options.timetable),
        training_(role.preset, store_, schedule_, starting_point(role, folder_, options.from),
                  role.device),
        helpers_(role.stop) {}

  void run() {
    helpers_.spawn([&](const std::stop_token& stop) { intake_.run(stop); });
    helpers_.spawn([&](const std::stop_token& stop) { mirror_.run(stop); });
    if (role_.preset.reads_records()) await_records();
    if (!stopped()) publish(false);
    while (going_on()) with_ranks([&] { is_short_of_ranks() ? gather_ranks() : train(); });
    if (!stopped() && training_.crew()) with_ranks([&] { training_.crew()->dismiss(); });
    const std::string last = publish(!stopped());
    const std::string why = stopped()
                                ? "it was stopped"
                                : schedule_.end(training_.progress(), unix_time()).value_or("");
    log::info("training ends at step {}: {}", training_.progress().step(), why);
    await_verdict(last);
    role_.monitor.working("training has ended: " + why);
    while (options_.stay && !stopped()) idle();
    mirror_.report(status());
    helpers_.stop();
    folder_.write_status(status());
  }

 private:
  bool stopped() const { return helpers_.token().stop_requested(); }
  bool going_on() const { return !stopped() && !schedule_.end(training_.progress(), unix_time()); }

  bool is_short_of_ranks() const { return options_.place.size > 1 && !training_.crew(); }

  void gather_ranks() {
    const Patience patience = [&](const std::string& activity) {
      role_.monitor.waiting(activity);
      report();
      return going_on();
    };
    training_.lead(std::make_unique<Crew>(
        std::make_unique<Team>(role_.registry, role_.keys, options_.place,
                               Seconds(role_.preset.training.rank_timeout), patience)));
    log::info("{} ranks go on from step {}", options_.place.size, training_.progress().step());
  }

  void with_ranks(const std::function<void()>& work) {
    try {
      work();
    } catch (const RankLost& error) {
      if (going_on()) log::warn("the ranks are apart: {}", error.what());
      role_.monitor.waiting(error.what());
      if (training_.crew()) training_.lead(nullptr);
      report();
      pause(Seconds(1), helpers_.token());
    }
  }

  // Epochs shuffle the whole corpus, so all of it has to be there.
  void await_records() {
    const auto in_time = [&] { return !timetable_ || unix_time() < timetable_->deadline; };
    while (!intake_.records_complete() && !stopped() && in_time()) {
      role_.monitor.waiting(fmt::format("waiting for the end of the records: {} games so far",
                                        store_.totals().games()));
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
          store_.totals().games());
    }
  }

  void train() {
    if (const std::optional<std::string> shortage = training_.shortage()) {
      // Short waits are how reuse is limited, and no news.
      if (since_step_.elapsed() > Seconds(2) || training_.progress().step() == 0)
        role_.monitor.working(*shortage);
      if (training_.crew()) training_.crew()->keep_waiting();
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
    if (std::exchange(published_step_, now.progress().step()) != now.progress().step()) {
      folder_.append_history(now);
      showcase_.add(now);
    }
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
    mirror_.report(now);
    if (std::optional<v1::RunView> view = showcase_.take(store_)) mirror_.show(std::move(*view));
    Monitor& monitor = role_.monitor;
    export_metrics(now, role_.preset.training.batch, monitor);
    monitor.gauge("self_play", "0 if it learns from records alone")
        .Set(role_.preset.plays_itself());
    monitor.gauge("training", "0 once training has ended").Set(going_on());
    monitor.gauge("backlog_batches", "Batches that self-play has earned and training not yet made")
        .Set(std::max(0.0, training_.feed().backlog()));
  }

  v1::RunStatus status() const {
    v1::RunStatus now = training_.status();
    now.MergeFrom(store_.totals());
    now.set_activity(role_.monitor.activity());
    now.set_time(unix_time());
    return now;
  }

  const Role& role_;
  const LearnerOptions& options_;
  const std::optional<Timetable>& timetable_ = options_.timetable;
  RunFolder folder_;
  RunFolder::Claim claim_;
  GameStore store_;
  Intake intake_;
  Mirror mirror_;
  Schedule schedule_;
  Training training_;
  std::uint64_t published_step_ = training_.progress().step();
  Showcase showcase_{folder_.history()};
  Stopwatch since_step_;
  Stopwatch since_report_;
  ThreadGroup helpers_;  // Last, so that its threads end before what they use.
};

}  // namespace

void run_learner(const Role& role, const LearnerOptions& options) {
  if (role.preset.training.batch < 2 * options.place.size) {
    throw InputError("training.batch is shared out, so {} ranks need at least {}",
                     options.place.size, 2 * options.place.size);
  }
  if (options.place.rank == 0) {
    Learner(role, options, role.keys.of_learner(options.listen)).run();
    return;
  }
  do {
    run_worker(role, options.place);
  } while (options.stay && !role.stop.stop_requested());
}

}  // namespace ludus
