#pragma once

#include "core/game/game.h"
#include "ludus/v1/record.pb.h"

namespace ludus {

using Record = v1::GameRecord;

// The limits of what SearchTargets holds.
constexpr float kLargestSurprise = 100;
constexpr float kLargestLead = 10'000;
constexpr float kSureOwner = 127;

// The limit on a game's length, in plies. The longest real games have about a tenth as many.
constexpr int kLongestGame = 4000;
// The limit on one record's bytes, as it is sent and stored.
constexpr std::size_t kLargestRecord = 4 << 20;

inline Move move_at(const Record& record, int ply) { return static_cast<Move>(record.moves(ply)); }

// The positions to learn from. They follow the opening, and end at a resignation.
inline int positions_in(const Record& record) {
  return record.has_search() ? record.search().values_size()
                             : record.moves_size() - static_cast<int>(record.opening_moves());
}

MoveList moves_in(const Record& record);

v1::Result win_for(Side side);
v1::Result result_of(const Outcome& outcome);
// 1, 0 or -1; nothing where the result is unknown.
std::optional<float> value_for(v1::Result result, Side side);

Record start_record(const Game& game, const std::string& start, const MoveList& opening);
// Takes the result from the last position. A game that was cut off for its length is a draw.
void finish_record(Record& record, const State& last);

// The position after `plies` moves, which must be legal.
std::unique_ptr<State> replay(const Game& game, const Record& record, int plies);

// Throws InputError unless every position of the record can be rebuilt and learned from.
void check_record(const Game& game, const Record& record);

// Equal for games with the same moves, whoever played them.
std::uint64_t hash_of_moves(const Record& record);

}  // namespace ludus
