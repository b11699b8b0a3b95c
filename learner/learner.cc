#include "learner/learner.h"

#include <cmath>

#include "core/config/settings.h"
#include "core/config/stage.h"
#include "core/run/tensorboard.h"
#include "core/run/verdicts.h"
#include "core/train/choose_device.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/text.h"
#include "core/util/threads.h"
#include "learner/disk_forecast.h"
#include "learner/game_ingest.h"
#include "learner/memory_need.h"
#include "learner/metrics.h"
#include "learner/publisher.h"
#include "learner/ranks/worker.h"
#include "learner/registry_sync.h"
#include "learner/resumption.h"
#include "learner/run_view.h"
#include "learner/side_work.h"
#include "learner/time_use.h"
#include "learner/training.h"
#include "learner/watchdog.h"

namespace ludus {
namespace {

constexpr Seconds kIdle{0.02};
constexpr Seconds kStatusInterval{0.5};
// The evaluator is asked for its verdict this long before the deadline, and waited for a little
// past.
constexpr double kSecondsToWindUp = 0.7;
constexpr double kSecondsOfGrace = 5;

// Prometheus must see that training has ended, or it takes the learner's exit for a failure.
constexpr Seconds kScrapeTimeout{20};

RunFolder::Claim claim(const RunFolder& folder, const Role& role, const std::optional<Path>& from) {
  Preset preset = role.preset;
  if (const auto notice = adopt_network(preset, role.game, folder, from)) log::warn("{}", *notice);
  // A run with a name of its own does not depend on its preset's name.
  if (role.registry.run != preset.name && folder.holds_run())
    preset.name = folder.identity().preset();
  RunFolder::Claim claimed = folder.claim(preset, from.has_value());
  replace_file(folder.resolved_preset(), to_toml(preset));
  return claimed;
}

class Learner {
 public:
  Learner(const Role& role, const LearnerOptions& options, StreamKeys keys)
      : role_(role),
        options_(options),
        folder_(options.folder),
        claim_(claim(folder_, role, options.from)),
        start_(starting_point(role.preset, role.game, folder_, options.from)),
        replay_buffer_(folder_.game_log(), role.game, role.preset.replay, role.preset.keep,
                       start_.model.split_rule),
        ingest_(options.listen, {std::move(keys), role.registry.run, claim_.run_id}, replay_buffer_,
                role.monitor),
        registry_sync_(role.registry, folder_, role.preset.keep),
        schedule_(Schedule::Settings::of(role.preset), options.time_limit),
        training_(role.preset, replay_buffer_, schedule_, std::move(start_), role.device),
        helpers_(role.stop) {}

  void run() {
    note_start();
    note_damage_to_games();
    helpers_.spawn([&](const std::stop_token& stop) { ingest_.run(stop); });
    helpers_.spawn([&](const std::stop_token& stop) { registry_sync_.run(stop); });
    if (role_.preset.reads_records()) await_records();
    log_at_start_ = {replay_buffer_.totals().log_end(), Stopwatch()};
    if (!stopped()) publish_and_wait(false);
    while (going_on()) with_ranks([&] { is_short_of_ranks() ? gather_ranks() : train(); });
    if (!stopped() && training_.coordinator())
      with_ranks([&] { training_.coordinator()->finish(); });
    publish_and_wait(!stopped());
    const std::string why = stopped()
                                ? "it was stopped"
                                : schedule_.end(training_.progress(), unix_time()).value_or("");
    log::info("training ends at step {}: {}", training_.progress().step(), why);
    await_verdict(published_id_);
    role_.monitor.working("training has ended: " + why);
    while (options_.stay && !stopped()) idle();
    registry_sync_.report(status());
    helpers_.stop();
    note_new_verdicts();
    folder_.write_status(status());
    if (options_.stay) return;
    export_training(false);
    watchdog_.reset();
    role_.monitor.await_scrape(kScrapeTimeout);
  }

 private:
  void note_start() const {
    v1::RunStart start;
    start.set_time(unix_time());
    start.set_ludus(options_.version);
    start.set_processor(processor_name());
    start.set_cores(usable_cores());
    start.set_seed(role_.preset.seed);
    folder_.append_start(start);
  }

  // Damaged bytes stay in the log and are found at every start, but are reported only once.
  void note_damage_to_games() const {
    const std::string known = join(folder_.repairs(), "\n");
    for (const std::string& damage : replay_buffer_.damage()) {
      if (!contains(known, damage)) folder_.note_repair(damage);
    }
    const std::uint64_t before = folder_.status().games();
    if (const std::uint64_t now = replay_buffer_.totals().games(); now < before)
      folder_.note_repair(fmt::format(
          "games.log holds {} of the run's {} games; the run goes on with those", now, before));
  }
  bool stopped() const { return helpers_.token().stop_requested(); }
  bool going_on() const { return !stopped() && !schedule_.end(training_.progress(), unix_time()); }

  bool is_short_of_ranks() const { return options_.ranks.size > 1 && !training_.coordinator(); }

  void gather_ranks() {
    const WaitCallback on_wait = [&](const std::string& activity) {
      role_.monitor.waiting(activity);
      report();
      return going_on();
    };
    auto coordinator = std::make_unique<RankCoordinator>(
        std::make_unique<ProcessGroup>(role_.registry, role_.keys, options_.ranks,
                                       Seconds(role_.preset.training.rank_timeout), on_wait));
    side_work_.finish();
    training_.use_ranks(std::move(coordinator));
    log::info("{} ranks go on from step {}", options_.ranks.size, training_.progress().step());
  }

  void with_ranks(const std::function<void()>& work) {
    try {
      work();
    } catch (const RankLost& error) {
      if (going_on()) log::warn("the ranks are apart: {}", error.what());
      role_.monitor.waiting(error.what());
      side_work_.finish();
      if (training_.coordinator()) training_.use_ranks(nullptr);
      report();
      pause(Seconds(1), helpers_.token());
    }
  }

  // Epochs shuffle the whole corpus, so all of it has to be there.
  void await_records() {
    const auto in_time = [&] { return !time_limit_ || unix_time() < time_limit_->deadline; };
    const bool had_records = records_stored() > 0;
    const auto complete = [&] {
      return ingest_.records_complete() || (had_records && ingest_.has_actor_without_files());
    };
    while (!complete() && !stopped() && in_time()) {
      role_.monitor.waiting(fmt::format("waiting for the end of the records: {} games so far",
                                        replay_buffer_.totals().games()));
      idle();
    }
    track_reading();
    awaits_records_ = false;
    if (!complete()) return;
    if (replay_buffer_.range(Pool::kRecords).size() == 0) {
      throw InputError("the records hold no usable game of {} to train on; ludus inspect says why",
                       role_.game.name());
    }
    if (role_.preset.gates_on_loss() && !role_.preset.plays_itself() &&
        replay_buffer_.range(Pool::kRecordsHeldOut).size() == 0) {
      throw InputError(
          "none of the {} games is held out; give more games, or raise replay.held_out in a new "
          "run",
          replay_buffer_.totals().games());
    }
  }

  std::uint64_t records_stored() const {
    return replay_buffer_.range(Pool::kRecords).end +
           replay_buffer_.range(Pool::kRecordsHeldOut).end;
  }

  // The folder must show a reading that was cut short, however the learner ends.
  void track_reading() {
    Reading now = records_stored() > records_at_start_ ? Reading::kBegun : Reading::kNotBegun;
    if (ingest_.records_complete()) now = Reading::kComplete;
    if (std::exchange(reading_, now) != now) folder_.set_records_partial(now == Reading::kBegun);
  }

  void train() {
    const Stopwatch clock;
    if (const std::optional<std::string> shortage = training_.shortage()) {
      // Short waits for games are normal under replay.reuse, and are not reported.
      if (since_step_.elapsed() > Seconds(2) || training_.progress().step() == 0)
        role_.monitor.working(*shortage);
      if (training_.coordinator()) training_.coordinator()->keep_waiting();
      idle();
      time_use_.count_wait(clock.elapsed());
      return;
    }
    role_.monitor.working("training");
    training_.step();
    time_use_.count_step(clock.elapsed());
    since_step_.restart();
    if (is_time_to_publish()) publish(false);
    report();
  }

  // Validation may take longer than the other ranks would wait for a command.
  std::jthread heartbeat() const {
    if (!training_.coordinator()) return {};
    return training_.coordinator()->heartbeat(Seconds(role_.preset.training.rank_timeout / 4));
  }

  // A GPU makes publish_steps many times a second, which is more often than anybody can follow.
  bool is_time_to_publish() const {
    constexpr Seconds kLeastIntervalOnGpu{2};
    return training_.progress().step() >= published_step_ + role_.preset.training.publish_steps &&
           !side_work_.is_busy() &&
           (!role_.device.gpu || since_snapshot_.elapsed() >= kLeastIntervalOnGpu);
  }

  void publish(bool last) {
    const std::jthread busy = heartbeat();
    since_snapshot_.restart();
    const Training::Review review = training_.snapshot();
    v1::Candidate candidate;
    candidate.set_last(last);
    candidate.set_search_effort(training_.search_effort());
    if (last && time_limit_) candidate.set_judge_by(time_limit_->deadline - kSecondsToWindUp);
    const bool is_new = training_.progress().step() != published_step_;
    side_work_.start([this, review, candidate, is_new, then = status()] {
      return save_and_offer(review, candidate, is_new ? std::optional(then) : std::nullopt);
    });
  }

  void publish_and_wait(bool last) {
    side_work_.finish();
    publish(last);
    side_work_.finish();
  }

  // The checkpoint comes first, so that no published model is ahead of the run folder.
  SideWork::Sequel save_and_offer(Training::Review review, v1::Candidate candidate,
                                  std::optional<v1::RunStatus> row) {
    training_.examine(review);
    const Checkpoint& checkpoint = *review.checkpoint;
    checkpoint.save(folder_);
    *candidate.mutable_held_out() = review.held_out;
    if (row) {
      *row->mutable_progress() = checkpoint.progress;
      *row->mutable_held_out() = review.held_out;
      row->set_saved_step(checkpoint.progress.step());
      folder_.append_history(*row);
    }
    const std::string id =
        publisher_.publish(checkpoint.model, std::move(candidate), review.threads);
    return [this, review, row, id] {
      training_.adopt(review);
      published_step_ = review.checkpoint->progress.step();
      published_id_ = id;
      folder_.write_status(status());
      if (!row) return;
      run_view_.add(*row);
      events_.add(row_of(*row));
    };
  }

  void await_verdict(const std::string& id) {
    role_.monitor.working("waiting for the verdict on the last model");
    const double until =
        time_limit_ ? std::max(time_limit_->deadline, unix_time()) + kSecondsOfGrace : INFINITY;
    while (!stopped() && !registry_sync_.has_verdict(id) && unix_time() < until) idle();
  }

  void idle() {
    report();
    pause(kIdle, helpers_.token());
  }

  void report() {
    side_work_.finish_if_done();
    if (side_work_.busy_for() < hang_timeout()) watchdog_->feed();
    track_reading();
    if (since_report_.elapsed() < kStatusInterval) return;
    since_report_.restart();
    const std::jthread busy = heartbeat();
    if (!side_work_.is_busy() && publisher_.needs_measuring()) {
      side_work_.start([this, threads = training_.threads()] {
        publisher_.keep_comparable(threads);
        return SideWork::Sequel();
      });
    }
    const v1::RunStatus now = status();
    folder_.write_status(now);
    registry_sync_.report(now);
    note_new_verdicts();
    if (std::optional<v1::RunView> view = run_view_.take(replay_buffer_))
      registry_sync_.show(std::move(*view));
    Monitor& monitor = role_.monitor;
    export_metrics(now, Stages(role_.preset).at(now.progress().step()).batch, monitor);
    monitor.gauge("self_play", "0 if it learns from records alone")
        .Set(role_.preset.plays_itself());
    role_.export_gpu_load();
    export_training(!schedule_.end(training_.progress(), unix_time()));
    const std::string fault = registry_sync_.fault();
    monitor.set_fault(fault);
    monitor.gauge("publishing_blocked", "1 while Redis answers but takes no models")
        .Set(!fault.empty());
    monitor.gauge("backlog_batches", "Batches that self-play has earned and training not yet made")
        .Set(std::max(0.0, training_.sampler().backlog()));
  }

  void note_new_verdicts() {
    const std::vector<v1::Verdict> fresh = registry_sync_.verdicts_from(verdicts_in_events_);
    if (fresh.empty()) return;
    for (const v1::Verdict& verdict : fresh) events_.add(row_of(verdict));
    verdicts_in_events_ += fresh.size();
    if (!std::exchange(stall_, stall_in(registry_sync_.verdicts_from(0))) && stall_)
      log::warn("{}", *stall_);
  }

  void export_training(bool goes_on) const {
    role_.monitor.gauge("training", "0 once training has ended").Set(goes_on);
  }

  v1::RunStatus status() const {
    v1::RunStatus now = training_.status();
    now.MergeFrom(replay_buffer_.totals());
    now.set_activity(role_.monitor.activity());
    now.set_time(unix_time());
    now.set_run_id(claim_.run_id);
    now.set_saved_step(published_step_);
    add_disk_use(now);
    add_load(*now.mutable_load());
    now.set_core_seconds(earlier_core_seconds_ + processor_time().count() + ingest_.core_seconds());
    if (const std::string fault = registry_sync_.fault(); !fault.empty()) now.add_warnings(fault);
    if (stall_) now.add_warnings(*stall_);
    if (!awaits_records_) {
      for (const std::string& warning : folder_.warnings()) now.add_warnings(warning);
    }
    for (const std::string& repair : folder_.repairs()) now.add_repairs(repair);
    return now;
  }

  void add_load(v1::Load& load) const {
    load = time_use_.shares();
    const std::optional<GpuLoad> gpu = load_of(role_.device);
    if (!gpu) return;
    load.set_gpu(gpu->busy);
    load.set_gpu_bytes(gpu->used_bytes);
    load.set_gpu_total_bytes(gpu->total_bytes);
  }

  void add_disk_use(v1::RunStatus& now) const {
    if (!log_at_start_ || !role_.preset.plays_itself()) return;
    const auto& [size, since] = *log_at_start_;
    const std::optional<v1::DiskUse> use =
        forecast_disk(now.log_end() - size, since.elapsed(), now.log_end(),
                      space(folder_.root()).available, role_.preset.keep);
    if (!use) return;
    *now.mutable_disk() = *use;
    if (const std::optional<std::string> warning = warning_about(*use)) now.add_warnings(*warning);
  }

  Seconds hang_timeout() const {
    const TrainingSettings& training = role_.preset.training;
    return Seconds(
        std::max(training.watchdog, options_.ranks.size > 1 ? 2 * training.rank_timeout : 0));
  }

  enum class Reading { kNotBegun, kBegun, kComplete };

  const Role& role_;
  const LearnerOptions& options_;
  const std::optional<TimeLimit>& time_limit_ = options_.time_limit;
  RunFolder folder_;
  RunFolder::Claim claim_;
  Checkpoint start_;  // Is moved into `training_`.
  ReplayBuffer replay_buffer_;
  const std::uint64_t records_at_start_ = records_stored();
  Reading reading_ = Reading::kNotBegun;
  bool awaits_records_ = role_.preset.reads_records();
  GameIngest ingest_;
  RegistrySync registry_sync_;
  Schedule schedule_;
  Training training_;
  std::uint64_t published_step_ = training_.progress().step();
  RunViewBuilder run_view_{folder_.history()};
  const double earlier_core_seconds_ = folder_.status().core_seconds();
  EventFile events_{folder_.root() / "tensorboard", history_table(folder_)};
  std::size_t verdicts_in_events_ = folder_.verdicts().size();
  std::optional<std::string> stall_ = stall_in(folder_.verdicts());
  Publisher publisher_{role_, folder_, replay_buffer_, registry_sync_, training_.labeler()};
  std::optional<Watchdog> watchdog_{
      std::in_place, hang_timeout(),
      time_limit_ ? std::optional(time_limit_->deadline) : std::nullopt};
  std::optional<std::pair<std::uint64_t, Stopwatch>> log_at_start_;  // Once the records are in.
  Stopwatch since_step_;
  Stopwatch since_report_;
  Stopwatch since_snapshot_;
  std::string published_id_;
  TimeUse time_use_{role_.monitor};
  // Declared last, so that their threads end before the members that they use are destroyed.
  SideWork side_work_{role_.device.gpu.has_value()};
  ThreadGroup helpers_;
};

}  // namespace

void run_learner(const Role& role, const LearnerOptions& options) {
  const int least = std::max(2, role.preset.network.positions_per_sample()) * options.ranks.size;
  if (role.preset.training.batch < least) {
    throw InputError("training.batch is shared out, so {} ranks need at least {}",
                     options.ranks.size, least);
  }
  if (options.ranks.rank == 0) {
    Preset preset = role.preset;
    if (const auto notice = fit_stages(preset, role.game)) log::warn("{}", *notice);
    const Role fitted{preset,    role.catalog, role.game,    role.registry,
                      role.keys, role.device,  role.monitor, role.stop};
    Learner(fitted, options, role.keys.of_learner(options.listen)).run();
    return;
  }
  do {
    run_worker(role, options.ranks);
  } while (options.stay && !role.stop.stop_requested());
}

}  // namespace ludus
