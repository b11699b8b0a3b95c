#pragma once

#include "core/players/solver.h"
#include "core/search/alphabeta/evaluation.h"
#include "core/search/alphabeta/worker.h"
#include "core/search/uct/playouts.h"
#include "games/othello/board.h"

namespace ludus::othello {

std::unique_ptr<alphabeta::Worker> make_worker();
const alphabeta::Tunable& tunable_evaluation();
int evaluate(const Board& board);

// Scores are final disc differences.
std::unique_ptr<Solver> make_solver(std::size_t table_bytes);

// `knowledge` is empty for plain UCT, "fixed" or "annealed" for the patterns that ship, or a file.
std::shared_ptr<const Playouts> make_playouts(const std::string& knowledge);

}  // namespace ludus::othello
