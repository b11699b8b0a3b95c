#include "core/players/match.h"

#include <algorithm>

#include "core/util/threads.h"

namespace ludus {
namespace {

struct Table {
  std::unique_ptr<State> state;
  Record record;
  Side side_of_a;

  bool over() const { return state->outcome() || record.moves_size() >= kLongestGame; }

  int value_for_a() const {
    const std::optional<Outcome> outcome = state->outcome();
    return outcome ? static_cast<int>(outcome->value_for(side_of_a)) : 0;
  }
};

// Makes a move at every table where it is this player's turn. Returns false if there is none.
bool take_turn(Player& player, bool is_a, std::span<Table> tables, const Cancelled& cancelled) {
  std::vector<Table*> due;
  std::vector<const State*> states;
  for (Table& table : tables) {
    if (table.over() || (table.state->to_move() == table.side_of_a) != is_a) continue;
    due.push_back(&table);
    states.push_back(table.state.get());
  }
  if (due.empty()) return false;
  const std::vector<Analysis> answers = player.decide(states, cancelled);
  for (std::size_t i = 0; i < due.size(); ++i) {
    due[i]->state->play(answers[i].move());
    due[i]->record.add_moves(number_of(answers[i].move()));
  }
  return true;
}

}  // namespace

Match::Match(const Game& game, const PlayerFactory& a, const PlayerFactory& b, int threads,
             std::uint64_t seed)
    : game_(game) {
  Rng rng(seed);
  for (int i = 0; i < threads; ++i) opponents_.push_back({a(rng()), b(rng())});
}

std::vector<Record> Match::play(std::span<const Opening> openings, int games,
                                const Cancelled& cancelled) {
  const auto stopped = [&] { return cancelled && cancelled(); };
  std::vector<Table> tables;
  for (int i = 0; i < games; ++i) {
    const Opening& opening = openings[i / 2];
    tables.push_back({state_after(opening, game_),
                      start_record(game_, opening.start, opening.moves),
                      i % 2 == 0 ? Side::kFirst : Side::kSecond});
  }
  const int threads = static_cast<int>(opponents_.size());
  in_parallel(threads, [&](int thread) {
    const std::span mine(tables.begin() + games * thread / threads,
                         tables.begin() + games * (thread + 1) / threads);
    for (bool moved = true; moved && !stopped();) {
      moved = take_turn(*opponents_[thread][0], true, mine, cancelled);
      moved = take_turn(*opponents_[thread][1], false, mine, cancelled) || moved;
    }
  });
  if (stopped()) return {};

  for (int i = 0; i + 1 < games; i += 2)
    tally_.add_pair(tables[i].value_for_a(), tables[i + 1].value_for_a());
  if (games % 2 == 1) tally_.add_game(tables.back().value_for_a());
  std::vector<Record> records;
  for (Table& table : tables) {
    finish_record(table.record, *table.state);
    records.push_back(std::move(table.record));
  }
  return records;
}

}  // namespace ludus
