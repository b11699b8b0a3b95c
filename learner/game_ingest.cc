#include "learner/game_ingest.h"

namespace ludus {

void GameIngest::run(const std::stop_token& stop) {
  while (!stop.stop_requested()) {
    const GameReceiver::Inbox inbox = receiver_.receive(Seconds(0.05));
    // One sync of the disk serves every sender.
    std::vector<std::span<const Record>> deliveries;
    deliveries.reserve(inbox.games.size());
    for (const auto& [sender, games] : inbox.games) deliveries.emplace_back(games);
    const std::vector<v1::Receipts> answers = replay_buffer_.take_all(deliveries);
    int unsound = 0;
    for (auto answer = answers.begin(); const auto& [sender, games] : inbox.games) {
      unsound += answer->refused_size();
      receiver_.answer(sender, *answer++);
    }
    core_seconds_ += inbox.core_seconds;
    track_readers(inbox);
    if (inbox.without_files) has_actor_without_files_ = true;
    count(inbox, unsound);
  }
}

void GameIngest::track_readers(const GameReceiver::Inbox& inbox) {
  // An actor that has died or reconnected never says under its old name that it has finished.
  constexpr Seconds kLongestSilence{20};
  for (const auto& [sender, games] : inbox.games) {
    if (std::ranges::count(games, v1::SOURCE_RECORDS, &Record::source) > 0)
      readers_[sender].restart();
  }
  std::erase_if(readers_, [&](const auto& reader) {
    return inbox.finished_readers.contains(reader.first) ||
           reader.second.elapsed() > kLongestSilence;
  });
  one_has_finished_ = one_has_finished_ || !inbox.finished_readers.empty();
  records_complete_ = one_has_finished_ && readers_.empty();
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
                       replay_buffer_.duplicates());
}

}  // namespace ludus
