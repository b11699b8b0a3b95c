#include "learner/game_ingest.h"

namespace ludus {

void GameIngest::run(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    const GameReceiver::Inbox inbox = receiver_.receive(Seconds(0.05));
    // One sync of the disk serves every sender.
    std::vector<std::span<const Record>> deliveries;
    deliveries.reserve(inbox.games.size());
    for (const auto& [sender, games] : inbox.games) deliveries.emplace_back(games);
    const std::vector<v1::Receipts> answers = store_.take_all(deliveries);
    int unsound = 0;
    for (auto answer = answers.begin(); const auto& [sender, games] : inbox.games) {
      unsound += answer->refused_size();
      receiver_.answer(sender, *answer++);
    }
    core_seconds_ += inbox.core_seconds;
    if (inbox.records_complete) records_complete_ = true;
    if (inbox.without_files) has_actor_without_files_ = true;
    count(inbox, unsound);
  }
}

void GameIngest::count(const GameReceiver::Inbox& inbox, int unsound) const {
  const auto add = [&](const char* name, const char* help, int more) {
    monitor_.counter(name, help).Increment(more);
  };
  add("games_refused_total", "Games that were not sound", unsound);
  add("foreign_games_total", "Games of another run", inbox.foreign);
  add("stray_messages_total", "Messages on the game port that were no games", inbox.strays);
  add("oversized_messages_total", "Messages that were too large", inbox.oversized);
  add("failed_handshakes_total", "Connections without the right keys", inbox.failed_handshakes);
  add("disconnections_total", "Connections that ended, for whatever cause", inbox.disconnections);
  monitor_.count_up_to("duplicate_games_total", "Games that arrived again and were stored once",
                       store_.duplicates());
}

}  // namespace ludus
