#pragma once

#include <map>

#include "cli/protocols/gtp/analysis_request.h"
#include "core/game/state.h"
#include "core/players/player.h"
#include "core/search/analysis.h"

// What GTP clients are told about a position.
namespace ludus::cli::gtp {

// Writes the lines of "info move …" about one position. Leads and ownership come from the player's
// network, or else from random playouts.
class AnalysisWriter {
 public:
  // All must outlive it. `ownership` may be null.
  AnalysisWriter(const State& state, const AnalysisRequest& request,
                 const OwnershipPredictor* ownership)
      : state_(state), request_(request), ownership_(ownership) {}

  // Moves whose lead is not estimated within `timeout` show the position's lead, until a later
  // line.
  std::string line(const Analysis& analysis, Seconds timeout);

 private:
  float lead_in(const std::vector<float>& owners) const;
  float lead_after(Move move, bool has_time);

  const State& state_;
  const AnalysisRequest& request_;
  const OwnershipPredictor* ownership_;
  std::vector<float> owners_;
  std::map<Move, float> leads_;
};

// `status` is "alive", "dead" or "seki". Any other has no stones.
std::string stones_by_status(const State& state, const Player& player, std::string_view status);
// Such as "B+3.5", without the dead stones. `komi` overrules the position's own.
std::string final_score(const State& state, Player& player, std::optional<double> komi);
// Every move except the pass, while the opponent has dead stones on the board; otherwise empty.
MoveList cleanup_moves(const State& state, const Player& player);

}  // namespace ludus::cli::gtp
