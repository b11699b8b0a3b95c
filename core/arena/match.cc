#include "core/arena/match.h"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <map>
#include <set>

#include "core/arena/match_game.h"
#include "core/game/territory.h"
#include "core/util/threads.h"

namespace ludus {
namespace {

using Opponents = std::array<std::unique_ptr<Player>, 2>;

Side side_of_a(std::size_t game) { return game % 2 == 0 ? Side::kFirst : Side::kSecond; }

void play_together(const Opponents& players, std::span<MatchGame> match_games,
                   const SearchObserver& observer) {
  for (int player = 0;
       !observer.is_cancelled() && !std::ranges::all_of(match_games, &MatchGame::over);
       player = 1 - player) {
    std::vector<MatchGame*> due;
    std::vector<MoveRequest> questions;
    for (MatchGame& match_game : match_games) {
      if (match_game.over() || match_game.mover() != player) continue;
      due.push_back(&match_game);
      questions.push_back(match_game.question());
    }
    const Stopwatch thinking;
    std::vector<Analysis> answers = players[player]->decide(questions, observer.cancelled);
    const Seconds for_all = thinking.elapsed();
    for (std::size_t i = 0; i < due.size(); ++i)
      due[i]->follow(*players[player], std::move(answers[i]), for_all / due.size());
  }
}

void take_turn(Player& player, MatchGame& match_game, const SearchObserver& observer) {
  const Stopwatch thinking;
  Analysis analysis = player.think(match_game.question(), observer);
  match_game.follow(player, std::move(analysis), thinking.elapsed());
}

// Where two players disagree, random playouts cast the third vote. Otherwise a player would gain by
// denying that its stones are dead.
std::vector<int> dead_by_vote(std::vector<std::vector<int>> views, const Territory& territory) {
  constexpr int kPlayouts = 200;
  if (views.size() < 2 || std::ranges::is_permutation(views[0], views[1]))
    return views.empty() ? std::vector<int>() : views[0];
  views.push_back(territory.dead_cells(territory.likely_owners(kPlayouts, 0)));
  std::map<int, int> votes;
  std::vector<int> dead;
  for (const std::vector<int>& view : views) {
    for (const int cell : std::set(view.begin(), view.end())) {
      if (++votes[cell] == 2) dead.push_back(cell);
    }
  }
  return dead;
}

// A player may pass with dead stones on the board, which are removed before the count.
void remove_dead_stones(const Opponents& players, MatchGame& match_game) {
  if (!match_game.awaits_agreement()) return;
  std::vector<std::vector<int>> views;
  for (const auto& player : players) {
    if (auto view = player->dead_cells(match_game.line())) views.push_back(std::move(*view));
  }
  const std::vector<int> dead = dead_by_vote(std::move(views), *territory_of(match_game.state()));
  if (!dead.empty()) match_game.count_without(dead);
}

void play_alone(const Opponents& players, MatchGame& match_game, const SearchObserver& observer) {
  for (const auto& player : players) player->new_game();
  try {
    while (!match_game.over() && !observer.is_cancelled())
      take_turn(*players[match_game.mover()], match_game, observer);
  } catch (const Forfeit& forfeit) {
    match_game.mover_loses(forfeit.resigned ? v1::ENDING_RESIGNATION : v1::ENDING_FORFEIT,
                           forfeit.what());
  }
  remove_dead_stones(players, match_game);
}

}  // namespace

void Faults::count(const Game& game, const Record& record, Side side) {
  const bool is_late = record.ending() == v1::ENDING_TIME;
  if (!is_late && record.ending() != v1::ENDING_FORFEIT) return;
  if (replay(game, record, record.moves_size())->to_move() == side)
    ++(is_late ? on_time : forfeits);
}

std::string MatchProgress::describe(int planned_games) const {
  return fmt::format("{} of {} games, {} moves", games.load(), planned_games, moves.load());
}

Match::Match(const Game& game, const PlayerFactory& a, const PlayerFactory& b,
             const Options& options)
    : game_(game), options_(options) {
  Rng rng(options.seed);
  for (int i = 0; i < options.threads; ++i) opponents_.push_back({a(rng()), b(rng())});
}

bool Match::batches() const {
  return !options_.clock && opponents_[0][0]->batches() && opponents_[0][1]->batches();
}

std::vector<Record> Match::play(std::span<const Line> openings, int games,
                                const Cancelled& cancelled) {
  std::vector<MatchGame> match_games;
  match_games.reserve(games);
  for (int i = 0; i < games; ++i)
    match_games.emplace_back(game_, openings[i / 2], side_of_a(i), options_);
  const SearchObserver observer{cancelled};
  const int threads = static_cast<int>(opponents_.size());
  std::atomic<int> next = 0;
  in_parallel(threads, [&](int thread) {
    if (batches()) {
      const std::span own(match_games.begin() + games * thread / threads,
                          match_games.begin() + games * (thread + 1) / threads);
      play_together(opponents_[thread], own, observer);
      for (MatchGame& match_game : own) remove_dead_stones(opponents_[thread], match_game);
      return;
    }
    for (int i = next++; i < games && !observer.is_cancelled(); i = next++)
      play_alone(opponents_[thread], match_games[i], observer);
  });
  if (observer.is_cancelled()) return {};

  std::vector<Record> records;
  records.reserve(games);
  for (MatchGame& match_game : match_games) records.push_back(match_game.finish());
  count(records);
  return records;
}

void Match::count(const std::vector<Record>& records) {
  const auto value = [&](std::size_t i) {
    return static_cast<int>(value_for(records[i].result(), side_of_a(i)).value_or(0));
  };
  for (std::size_t i = 0; i + 1 < records.size(); i += 2) {
    const std::array is_new = {distinct_.add(records[i], 0), distinct_.add(records[i + 1], 1)};
    is_new[0] || is_new[1] ? tally_.add_pair(value(i), value(i + 1))
                           : tally_.add_repeat(value(i), value(i + 1));
  }
  if (records.size() % 2 == 1) tally_.add_game(value(records.size() - 1));
  for (std::size_t i = 0; i < records.size(); ++i) {
    faults_[0].count(game_, records[i], side_of_a(i));
    faults_[1].count(game_, records[i], other(side_of_a(i)));
  }
}

}  // namespace ludus
