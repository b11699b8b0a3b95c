#pragma once

#include <map>

#include "core/arena/match.h"
#include "core/arena/ratings.h"
#include "core/data/game_log.h"

namespace ludus {

// Matches among several players. Its games go to a log as they end, and all results come from that
// log, so it goes on where it was interrupted. Use it from one thread.
class Tournament {
 public:
  struct Entrant {
    std::string name;
    PlayerFactory factory;
  };
  struct Plan {
    const Game* game;
    std::vector<Entrant> entrants;
    int games;                   // For each pairing.
    std::vector<Line> openings;  // Every pairing plays these in turn.
    bool gauntlet = false;       // The first entrant plays all the others, who do not meet.
    Match::Options options{};
  };

  // The log must be empty, or from the same plan with any number of games. Throws InputError.
  Tournament(Plan plan, const Path& log);

  // Plays in rounds, so that all pairings advance together.
  void play(const Cancelled& cancelled);

  int games_planned() const { return plan_.games * static_cast<int>(pairings_.size()); }
  int games_played() const;
  const std::vector<Pairing>& results() const { return pairings_; }
  // The games that repeat an earlier one of their pairing. Ratings leave them out.
  int repeats() const { return repeats_; }
  // These two are for each entrant.
  std::vector<Elo> ratings() const;
  const std::vector<Faults>& faults() const { return faults_; }
  void for_each_game(const std::function<void(const Record&)>& use) const;

 private:
  void count(const Record& record);
  void play_round(std::size_t pairing, const Cancelled& cancelled);

  Plan plan_;
  GameLog log_;
  // A game's id is the index of its pairing here, and its number within that pairing.
  std::vector<Pairing> pairings_;
  std::vector<Pairing> without_repeats_;
  DistinctGames distinct_;
  int repeats_ = 0;
  std::vector<Faults> faults_;
};

}  // namespace ludus
