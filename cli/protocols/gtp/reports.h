#pragma once

#include <map>

#include "cli/protocols/gtp/analysis_request.h"
#include "core/game/state.h"
#include "core/search/analysis.h"

// What GTP clients are told about a position.
namespace ludus::cli::gtp {

// Writes the lines of "info move …" about one position. KataGo's leads and ownership are estimated
// by random playouts.
class AnalysisWriter {
 public:
  // Both must outlive it.
  AnalysisWriter(const State& state, const AnalysisRequest& request)
      : state_(state), request_(request) {}

  // Moves whose lead is not estimated within `timeout` show the position's lead, until a later
  // line.
  std::string line(const Analysis& analysis, Seconds timeout);

 private:
  float lead_in(const std::vector<float>& owners) const;
  float lead_after(Move move, bool has_time);

  const State& state_;
  const AnalysisRequest& request_;
  std::vector<float> owners_;
  std::map<Move, float> leads_;
};

// The stones that playouts mostly capture, or the rest.
std::string stones_by_status(const State& state, bool dead);
// Such as "B+3.5", with those stones removed.
// `komi` overrules the position's own.
std::string final_score(const State& state, std::optional<double> komi);

// Every move except the pass, while the opponent has dead stones on the board; otherwise empty.
MoveList cleanup_moves(const State& state);

}  // namespace ludus::cli::gtp
