#include "learner/metrics.h"

namespace ludus {
namespace {

void export_games(const v1::RunStatus& status, Monitor& monitor) {
  monitor.count_up_to("games_total", "Games that the run has stored", status.games());
  monitor.count_up_to("positions_total", "Their positions to learn from", status.positions());
  monitor.count_up_to("moves_total", "Their moves", status.moves());
  monitor.count_up_to("draws_total", "Those of them that were drawn", status.draws());
  monitor.count_up_to("resignations_checked_total", "Those searched on past a resignation",
                      status.resignations_checked());
  monitor.count_up_to("resignations_wrong_total", "Those of them that the leader did not win",
                      status.resignations_wrong());
}

}  // namespace

void export_metrics(const v1::RunStatus& status, int batch, Monitor& monitor) {
  export_games(status, monitor);
  monitor.count_up_to("steps_total", "Training steps of the run", status.progress().step());
  monitor.gauge("batch", "Samples in a step, on all ranks together").Set(batch);
  monitor.gauge("learning_rate", "The learning rate").Set(status.learning_rate());
  const auto loss = [&](const char* head, double value) {
    monitor.gauge("loss", "Mean training loss of recent steps", {{"head", head}}).Set(value);
  };
  loss("policy", status.losses().policy());
  loss("value", status.losses().value());
  loss("auxiliary", status.losses().auxiliary());
  if (status.held_out().positions() == 0) return;
  monitor.gauge("held_out_policy_loss", "Cross-entropy on held-out games")
      .Set(status.held_out().policy_loss());
  monitor.gauge("held_out_top1", "Share of held-out moves predicted").Set(status.held_out().top1());
  monitor.gauge("held_out_value_mse", "Squared value error on held-out games")
      .Set(status.held_out().value_mse());
}

}  // namespace ludus
