#include "core/arena/match.h"

#include <algorithm>
#include <atomic>

#include "core/util/log.h"
#include "core/util/threads.h"

namespace ludus {
namespace {

using Opponents = std::array<std::unique_ptr<Player>, 2>;

// One game. Players are 0 for A and 1 for B.
struct Table {
  enum class Fault { kNone, kTime, kForfeit };

  std::unique_ptr<State> state;
  Line line;
  int opening_moves;
  Side side_of_a;
  std::array<std::optional<Clock>, 2> clocks;
  std::optional<Outcome> ruling{};  // Where the board does not have the last word.
  Fault fault = Fault::kNone;
  std::string remark{};

  std::optional<Outcome> outcome() const { return ruling ? ruling : state->outcome(); }
  bool over() const { return outcome() || std::ssize(line.moves) >= kLongestGame; }
  int mover() const { return state->to_move() == side_of_a ? 0 : 1; }
  int value_for_a() const {
    return outcome() ? static_cast<int>(outcome()->value_for(side_of_a)) : 0;
  }
  Question question() const {
    return {state.get(), &line, {.clock = clocks[mover()]}, /*move_only=*/true};
  }

  void play(Move move) {
    state->play(move);
    line.moves.push_back(move);
  }

  void mover_loses(Fault why, const std::string& cause) {
    ruling = Outcome{other(state->to_move()), ""};
    fault = why;
    remark = cause;
    if (why != Fault::kNone)
      log::warn("player {} loses after {} moves: {}", mover() == 0 ? 'A' : 'B', line.moves.size(),
                cause);
  }
};

void play_together(const Opponents& players, std::span<Table> tables, const Watcher& watcher) {
  for (int player = 0; !watcher.gave_up() && !std::ranges::all_of(tables, &Table::over);
       player = 1 - player) {
    std::vector<Table*> due;
    std::vector<Question> questions;
    for (Table& table : tables) {
      if (table.over() || table.mover() != player) continue;
      due.push_back(&table);
      questions.push_back(table.question());
    }
    const std::vector<Analysis> answers = players[player]->decide(questions, watcher.cancelled);
    for (std::size_t i = 0; i < due.size(); ++i) due[i]->play(answers[i].move());
  }
}

void take_turn(Player& player, Table& table, const Watcher& watcher) {
  const Stopwatch thinking;
  const Move move = player.think(table.question(), watcher).move();
  if (std::optional<Clock>& clock = table.clocks[table.mover()]) {
    if (thinking.elapsed() > clock->left) {
      table.mover_loses(Table::Fault::kTime, "its time ran out");
      return;
    }
    clock->left += clock->increment - thinking.elapsed();
  }
  table.play(move);
}

// An engine may pass with dead stones on the board. Those come off that nobody holds to be alive.
void remove_dead_stones(const Opponents& players, Table& table) {
  std::optional<std::vector<int>> dead;
  for (const auto& player : players) {
    const std::optional<std::vector<int>> view = player->dead_cells(table.line);
    if (view && dead)
      std::erase_if(*dead, [&](int cell) { return std::ranges::count(*view, cell) == 0; });
    if (!dead) dead = view;
  }
  if (!dead || dead->empty()) return;
  table.ruling = table.state->without(*dead)->outcome();
  table.remark = fmt::format("scored {:+} with {} dead stones removed",
                             table.ruling->margin.value_or(0), dead->size());
}

void play_alone(const Opponents& players, Table& table, const Watcher& watcher) {
  for (const auto& player : players) player->new_game();
  try {
    while (!table.over() && !watcher.gave_up()) take_turn(*players[table.mover()], table, watcher);
  } catch (const Forfeit& forfeit) {
    table.mover_loses(forfeit.resigned ? Table::Fault::kNone : Table::Fault::kForfeit,
                      forfeit.what());
  }
  if (!table.ruling && table.state->outcome() && table.state->komi())
    remove_dead_stones(players, table);
}

Record record_of(const Table& table, const Game& game) {
  Record record = start_record(game, table.line.start, table.line.moves);
  record.set_opening_moves(table.opening_moves);
  if (!table.ruling) {
    finish_record(record, *table.state);
    return record;
  }
  record.set_result(result_of(*table.ruling));
  v1::Comment& comment = *record.add_comments();
  comment.set_ply(record.moves_size());
  comment.set_text(table.remark);
  return record;
}

}  // namespace

Match::Match(const Game& game, const PlayerFactory& a, const PlayerFactory& b,
             const Options& options)
    : game_(game), clock_(options.clock) {
  Rng rng(options.seed);
  for (int i = 0; i < options.threads; ++i) opponents_.push_back({a(rng()), b(rng())});
}

bool Match::batches() const {
  return !clock_ && opponents_[0][0]->batches() && opponents_[0][1]->batches();
}

std::vector<Record> Match::play(std::span<const Line> openings, int games,
                                const Cancelled& cancelled) {
  std::vector<Table> tables;
  for (int i = 0; i < games; ++i) {
    const Line& opening = openings[i / 2];
    tables.push_back({state_after(opening, game_),
                      opening,
                      static_cast<int>(opening.moves.size()),
                      i % 2 == 0 ? Side::kFirst : Side::kSecond,
                      {clock_, clock_}});
  }
  const Watcher watcher{cancelled};
  const int threads = static_cast<int>(opponents_.size());
  std::atomic<int> next = 0;
  in_parallel(threads, [&](int thread) {
    if (batches()) {
      play_together(opponents_[thread],
                    {tables.begin() + games * thread / threads,
                     tables.begin() + games * (thread + 1) / threads},
                    watcher);
      return;
    }
    for (int i = next++; i < games && !watcher.gave_up(); i = next++)
      play_alone(opponents_[thread], tables[i], watcher);
  });
  if (watcher.gave_up()) return {};

  for (int i = 0; i + 1 < games; i += 2)
    tally_.add_pair(tables[i].value_for_a(), tables[i + 1].value_for_a());
  if (games % 2 == 1) tally_.add_game(tables.back().value_for_a());
  std::vector<Record> records;
  for (const Table& table : tables) {
    faults_.on_time[table.mover()] += table.fault == Table::Fault::kTime;
    faults_.forfeits[table.mover()] += table.fault == Table::Fault::kForfeit;
    records.push_back(record_of(table, game_));
  }
  return records;
}

}  // namespace ludus
