#pragma once

#include <stop_token>

#include "cli/arguments/match.h"
#include "core/arena/tournament.h"

namespace ludus::cli {

// A tournament as a command describes it.
struct TournamentRequest {
  const Game* game;
  std::vector<std::string> players;
  int games;
  bool gauntlet = false;
  MatchArguments match{};
  std::vector<std::string> names{};  // For the tables and the records; otherwise the players.

  // The text of tournament.json: all that must stay the same when it resumes.
  std::string identity() const;
};

struct Standings {
  Path games_file;
  std::vector<std::string> names{};
  std::vector<Elo> ratings{};
  std::vector<Faults> faults{};
  std::vector<Pairing> results{};
  int repeats = 0;
  bool is_complete = false;
};

// Under tournaments/, the folder of the same tournament if that is unfinished and its players'
// files have not changed, or else a new one.
Path default_folder(const TournamentRequest& request);

// Starts or resumes the tournament in that folder, and shows its progress. Throws InputError if the
// folder is in use, or holds another tournament.
Standings play_tournament(const TournamentRequest& request, const Path& folder,
                          const Catalog& catalog, const std::stop_token& stop);

}  // namespace ludus::cli
