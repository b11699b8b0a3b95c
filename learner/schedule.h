#pragma once

#include <optional>

#include "core/config/preset.h"
#include "core/config/stage.h"
#include "ludus/v1/run.pb.h"

namespace ludus {

// The wall time of a timed run, as Unix times.
struct TimeLimit {
  double start;
  double deadline;
};

// The learning rate, and when to stop.
class Schedule {
 public:
  struct Settings {
    static Settings of(const Preset& preset) {
      return {preset.training, Stages(preset), preset.plays_itself(), preset.gates_on_loss()};
    }

    TrainingSettings training;
    Stages stages;
    bool plays_itself;
    bool gates_on_loss;
  };

  Schedule(const Settings& settings, std::optional<TimeLimit> time_limit)
      : settings_(settings), time_limit_(time_limit) {}

  double learning_rate(const v1::Progress& progress, double now) const;
  // Why training is over; nothing while it goes on.
  std::optional<std::string> end(const v1::Progress& progress, double now) const;
  // Counts the validations that bring no new lowest loss, and halves the rate on a plateau.
  void note_validation(const v1::Accuracy& held_out, v1::Progress& progress) const;

 private:
  // Earlier than the deadline, to leave time for judging the last model.
  double end_of_training() const;
  double share_of_plan(const v1::Progress& progress) const;

  Settings settings_;
  std::optional<TimeLimit> time_limit_;
};

}  // namespace ludus
