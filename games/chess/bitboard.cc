#include "games/chess/bitboard.h"

namespace ludus::chess {
namespace {

struct Direction {
  int files;
  int ranks;
};

constexpr auto kKingSteps = std::to_array<Direction>(
    {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}});
constexpr auto kKnightSteps = std::to_array<Direction>(
    {{2, 1}, {1, 2}, {-1, 2}, {-2, 1}, {-2, -1}, {-1, -2}, {1, -2}, {2, -1}});

// Up to and including the first square that is occupied.
constexpr Bitboard ray(Square from, Direction step, Bitboard occupied) {
  Bitboard reached = 0;
  int file = file_of(from) + step.files;
  int rank = rank_of(from) + step.ranks;
  for (; file >= 0 && file < 8 && rank >= 0 && rank < 8 && !(reached & occupied);
       file += step.files, rank += step.ranks) {
    reached |= bit(square_at(file, rank));
  }
  return reached;
}

constexpr Bitboard both_rays(Square from, Direction step, Bitboard occupied = 0) {
  return ray(from, step, occupied) | ray(from, {-step.files, -step.ranks}, occupied);
}

constexpr void fill_square(AttackTables& tables, Square from) {
  tables.diagonal[from] = both_rays(from, {1, 1});
  tables.antidiagonal[from] = both_rays(from, {1, -1});
  for (const Direction step : kKnightSteps) tables.knight[from] |= ray(from, step, ~Bitboard{0});
  for (const Direction step : kKingSteps) {
    tables.king[from] |= ray(from, step, ~Bitboard{0});
    const Bitboard line = both_rays(from, step) | bit(from);
    for (const Square to : Squares{ray(from, step, 0)}) {
      tables.between[from][to] = ray(from, step, bit(to)) ^ bit(to);
      tables.line[from][to] = line;
    }
  }
}

constexpr AttackTables make_tables() {
  AttackTables tables{};
  for (Square from = 0; from < 64; ++from) fill_square(tables, from);
  for (Bitboard on_rank = 0; on_rank < 128; on_rank += 2) {
    Bitboard on_file = 0;
    for (const Square square : Squares{on_rank}) on_file |= bit(8 * square);
    for (int place = 0; place < 8; ++place) {
      tables.across[place][AttackTables::index_across(on_rank)] =
          both_rays(place, {1, 0}, on_rank) * file_bits(0);
      tables.up_file[place][AttackTables::index_up(on_file)] =
          both_rays(8 * place, {0, 1}, on_file);
    }
  }
  return tables;
}

}  // namespace

const AttackTables kAttacks = make_tables();

}  // namespace ludus::chess
