#pragma once

#include "core/players/solver.h"
#include "core/search/alphabeta/evaluation.h"
#include "core/search/alphabeta/worker.h"
#include "core/search/uct/playouts.h"

namespace ludus::connect4 {

std::unique_ptr<alphabeta::Worker> make_worker();
const alphabeta::Tunable& tunable_evaluation();

// A win scores 22 minus the number of discs that the winner has played, and a loss the negative.
std::unique_ptr<Solver> make_solver(std::size_t table_bytes);

std::shared_ptr<const Playouts> make_playouts();

}  // namespace ludus::connect4
