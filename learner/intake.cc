#include "learner/intake.h"

namespace ludus {

void Intake::run(const std::stop_token& stop) {
  prometheus::Counter& strays =
      monitor_.counter("stray_messages_total", "Messages on the game port that were no games");
  prometheus::Counter& refused =
      monitor_.counter("games_refused_total", "Games that were not sound");
  while (!stop.stop_requested()) {
    const GameReceiver::Mail mail = receiver_.receive(Seconds(0.05));
    for (const auto& [sender, games] : mail.games) {
      const v1::Receipts receipts = store_.take(games);
      receiver_.answer(sender, receipts);
      refused.Increment(receipts.refused_size());
    }
    strays.Increment(mail.strays);
    if (mail.records_complete) records_complete_ = true;
    const GameStore::Totals totals = store_.totals();
    monitor_.count_up_to("games_total", "Games in the run's log", totals.games);
    monitor_.count_up_to("positions_total", "Positions in the run's log", totals.positions);
    monitor_.count_up_to("duplicate_games_total", "Games that arrived again and were stored once",
                         totals.duplicates);
  }
}

}  // namespace ludus
