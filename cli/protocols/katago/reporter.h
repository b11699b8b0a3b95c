#pragma once

#include "cli/output.h"
#include "cli/protocols/katago/parameters.h"
#include "core/game/game.h"
#include "core/players/ending.h"

namespace ludus::cli::katago {

// What a report is to hold.
struct Contents {
  Viewpoint viewpoint = Viewpoint::kSideToMove;
  int longest_line = 0;          // Not counting the first move.
  std::size_t fewest_moves = 0;  // Moves without a visit make up this number.
  std::size_t most_moves = SIZE_MAX;
  bool scores = true;
  bool ownership = false;
  bool ownership_stdev = false;
  bool moves_ownership = false;
  bool moves_ownership_stdev = false;
  bool pv_visits = false;
  bool pv_edge_visits = false;
  bool policy = false;
};

// The spread of the final score, if each point went to one side by a chance of its own.
float score_stdev(const std::vector<float>& owners);

// Reports on one position's search, with KataGo's fields. Leads and ownership come from the
// player's network, or else from random playouts.
class Reporter {
 public:
  // The game and the state must outlive it. `predictor` may be null.
  Reporter(const Game& game, const State& state, const Contents& contents,
           const OwnershipPredictor* predictor);

  // "moveInfos", "rootInfo" and whatever else is asked for. Where playouts estimate the leads, a
  // move that gets none within `time_for_leads` shows the position's, until a later report.
  Json report(const Analysis& found, Seconds time_for_leads = Seconds(0));

 private:
  void find_owners(const Analysis& found);
  float lead_in(const std::vector<float>& owners) const;
  float lead_after(const Analysis::Candidate& candidate, bool has_time);
  std::vector<float> owners_after(Move move) const;
  Json judgement(float value, float lead) const;
  Json move_info(const Analysis::Candidate& candidate, float lead, std::size_t order) const;
  void add_line(const Analysis::Candidate& candidate, Json& info) const;
  Json root_info(const Analysis& found) const;
  Json ownership(const std::vector<float>& owners) const;
  Json ownership_stdev(const std::vector<std::vector<float>>& samples) const;
  Json policy(const Analysis& found) const;

  const Game& game_;
  const State& state_;
  Contents contents_;
  const OwnershipPredictor* predictor_;
  Side viewer_;
  float sign_;  // Turns a value for the side to move into one for the viewer.
  SearchedOwnership owners_;
  std::map<Move, float> leads_;
};

}  // namespace ludus::cli::katago
