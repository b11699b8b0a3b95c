#pragma once

#include <string>
#include <vector>

#include "core/data/batches.h"
#include "core/game/catalog.h"

// The networks and positions that the self-test tries. They are always the same.
namespace ludus::cli::selftest {

struct SmallNetwork {
  std::string name;
  SharedModel model;
};

// Between them they have every operation, activation and head. Their weights are random.
std::vector<SmallNetwork> small_networks(const Catalog& catalog, double dropout);

// A position from each of the random games with these numbers.
Shard random_shard(const Game& game, int first, int end);

}  // namespace ludus::cli::selftest
