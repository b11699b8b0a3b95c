#include "core/records/record.h"

#include <algorithm>

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"

namespace ludus {
namespace {

bool within(const auto& numbers, float low, float high) {
  return std::ranges::all_of(numbers,
                             [&](float number) { return number >= low && number <= high; });
}

void check_targets(const v1::SearchTargets& search, int moves, std::size_t cells) {
  std::int64_t entries = 0;
  for (const std::uint32_t size : search.policy_sizes()) entries += size;
  if (search.values_size() > moves || search.policy_sizes_size() != search.values_size() ||
      search.policy_moves_size() != entries || search.policy_weights_size() != entries ||
      !std::ranges::is_sorted(search.unvalued()) || !std::ranges::is_sorted(search.deviations()) ||
      !std::ranges::is_sorted(search.surveyed()) || search.leads_size() != search.surveyed_size() ||
      (!search.surprises().empty() && search.surprises_size() != search.values_size()) ||
      search.owners().size() != cells * search.surveyed_size()) {
    throw InputError("its search targets do not match its moves");
  }
  if (!within(search.values(), -1, 1) || !within(search.policy_weights(), 0, 1) ||
      !within(search.surprises(), 0, kLargestSurprise) ||
      !within(search.leads(), -kLargestLead, kLargestLead))
    throw InputError("a search target is out of range");
}

}  // namespace

MoveList moves_in(const Record& record) {
  MoveList moves;
  for (const std::uint32_t number : record.moves()) moves.push_back(static_cast<Move>(number));
  return moves;
}

v1::Result win_for(Side side) {
  return side == Side::kFirst ? v1::RESULT_FIRST_WINS : v1::RESULT_SECOND_WINS;
}

v1::Result result_of(const Outcome& outcome) {
  return outcome.winner ? win_for(*outcome.winner) : v1::RESULT_DRAW;
}

std::optional<float> value_for(v1::Result result, Side side) {
  if (result == win_for(side)) return 1;
  if (result == win_for(other(side))) return -1;
  if (result == v1::RESULT_DRAW) return 0;
  return std::nullopt;
}

Record start_record(const Game& game, const std::string& start, const MoveList& opening) {
  Record record;
  record.set_game(game.name());
  record.set_start(start);
  for (const Move move : opening) record.add_moves(number_of(move));
  record.set_opening_moves(opening.size());
  return record;
}

void finish_record(Record& record, const State& last) {
  const std::optional<Outcome> outcome = last.outcome();
  record.set_result(outcome ? result_of(*outcome) : v1::RESULT_DRAW);
  record.set_played_out(outcome.has_value());
}

std::unique_ptr<State> replay(const Game& game, const Record& record, int plies) {
  auto state = game.start(record.start());
  state->play_all(std::span<const Move>(moves_in(record)).first(plies));
  return state;
}

void check_record(const Game& game, const Record& record) {
  if (record.game() != game.name())
    throw InputError("it is a game of {}, not {}", quote(record.game()), game.name());
  if (record.moves_size() > kLongestGame)
    throw InputError("it has more than {} moves", kLongestGame);
  if (std::cmp_greater(record.opening_moves(), record.moves_size()))
    throw InputError("its opening is longer than the game");
  if (record.has_search()) {
    check_targets(record.search(), record.moves_size() - static_cast<int>(record.opening_moves()),
                  game.traits().grid.cells());
  }
  const auto state = game.start(record.start());
  for (int ply = 0; ply < record.moves_size(); ++ply) {
    if (record.moves(ply) > UINT16_MAX || !state->is_legal(move_at(record, ply)))
      throw InputError("move {} is illegal", ply + 1);
    state->play(move_at(record, ply));
  }
  if (record.played_out() && !state->outcome())
    throw InputError("it is marked as played out, but is not over");
}

std::uint64_t hash_of_moves(const Record& record) {
  std::uint64_t hash = combine(0, record.game());
  for (const std::uint32_t move : record.moves()) hash = combine(hash, move);
  return hash;
}

}  // namespace ludus
