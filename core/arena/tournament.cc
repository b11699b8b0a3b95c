#include "core/arena/tournament.h"

#include <algorithm>

#include "core/util/hash.h"
#include "core/util/text.h"

namespace ludus {

Tournament::Tournament(Plan plan, const Path& log)
    : plan_(std::move(plan)), log_(log, GameLog::Access::kAppend), faults_(plan_.entrants.size()) {
  const int entrants = static_cast<int>(plan_.entrants.size());
  for (int first = 0; first < (plan_.gauntlet ? 1 : entrants); ++first) {
    for (int second = first + 1; second < entrants; ++second)
      pairings_.push_back({first, second, 0, 0, 0});
  }
  without_repeats_ = pairings_;
  for_each_game([&](const Record& record) { count(record); });
}

void Tournament::for_each_game(const std::function<void(const Record&)>& use) const {
  log_.scan(0, [&](const Record& record, GameLog::Location /*location*/) { use(record); });
}

void Tournament::count(const Record& record) {
  const std::size_t index = record.id().stream();
  if (index >= pairings_.size()) return;
  const Side side = record.id().sequence() % 2 == 0 ? Side::kFirst : Side::kSecond;
  const auto add_to = [value = value_for(record.result(), side).value_or(0)](Pairing& pairing) {
    pairing.wins += value > 0;
    pairing.draws += value == 0;
    pairing.losses += value < 0;
  };
  add_to(pairings_[index]);
  if (distinct_.add(record, 2 * index + index_of(side))) {
    add_to(without_repeats_[index]);
  } else {
    ++repeats_;
  }
  faults_[pairings_[index].first].count(*plan_.game, record, side);
  faults_[pairings_[index].second].count(*plan_.game, record, other(side));
}

int Tournament::games_played() const {
  int games = 0;
  for (const Pairing& pairing : pairings_) games += std::min(pairing.games(), plan_.games);
  return games;
}

std::vector<Elo> Tournament::ratings() const {
  return fit_rating_list(static_cast<int>(plan_.entrants.size()), without_repeats_);
}

void Tournament::play(const Cancelled& cancelled) {
  while (games_played() < games_planned() && !cancelled())
    play_round(std::ranges::min_element(pairings_, {}, &Pairing::games) - pairings_.begin(),
               cancelled);
}

// After an odd number of games the second entrant has the first side, in a round of one game.
void Tournament::play_round(std::size_t pairing, const Cancelled& cancelled) {
  const int done = pairings_[pairing].games();
  std::array entrants = {&plan_.entrants[pairings_[pairing].first],
                         &plan_.entrants[pairings_[pairing].second]};
  if (done % 2 == 1) std::swap(entrants[0], entrants[1]);
  Match::Options options = plan_.options;
  options.seed = combine(combine(options.seed, pairing), done);
  Match match(*plan_.game, entrants[0]->factory, entrants[1]->factory, options);
  const int usual = (match.batches() ? 32 : 4) * options.threads;
  const int games = done % 2 == 1 ? 1 : std::min(usual, plan_.games - done);
  std::vector<Line> openings;
  for (int game = done; game < done + games; game += 2)
    openings.push_back(plan_.openings[game / 2 % plan_.openings.size()]);

  std::vector<Record> records = match.play(openings, games, cancelled);
  std::vector<const Record*> finished;
  for (Record& record : records) {
    const std::size_t number = finished.size();
    record.mutable_id()->set_stream(pairing);
    record.mutable_id()->set_sequence(done + number);
    record.mutable_first()->set_name(printable(entrants[number % 2]->name));
    record.mutable_second()->set_name(printable(entrants[1 - number % 2]->name));
    finished.push_back(&record);
  }
  log_.append(finished);
  for (const Record& record : records) count(record);
}

}  // namespace ludus
