#include "cli/protocols/gtp/reports.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/game/game.h"
#include "core/game/territory.h"
#include "core/players/ending.h"
#include "core/players/final_margin.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli::gtp {
namespace {

std::vector<int> dead_cells(const State& state, const Player& player) {
  return territory_of(state)->dead_cells(final_owners(state, player.ownership()));
}

// Sabaki needs a decimal point in every real number. Leela Zero gives shares in ten thousandths.
std::string text_of(const Json& value, bool as_leela_zero) {
  if (value.is_string()) return value;
  if (value.is_number_float()) {
    const double number = value;
    return as_leela_zero ? fmt::format("{:.0f}", 10'000 * number) : fmt::format("{:.6f}", number);
  }
  if (!value.is_array()) return value.dump();
  std::string text;
  for (const Json& each : value) {
    if (!text.empty()) text += ' ';
    text +=
        each.is_number_float() ? fmt::format("{:.4f}", each.get<double>()) : text_of(each, false);
  }
  return text;
}

// Those of the keys that the object has, in their order here, each with its value.
std::string fields_of(const Json& object, std::string_view keys, bool as_leela_zero = false) {
  std::string text;
  for (const std::string_view key : split(keys)) {
    if (const auto found = object.find(key); found != object.end())
      text += fmt::format(" {} {}", key, text_of(*found, as_leela_zero));
  }
  return text;
}

}  // namespace

std::string analysis_line(const Json& report, const AnalysisRequest& request) {
  std::string line;
  for (const Json& move : report["moveInfos"]) {
    line += " info";
    if (request.as_leela_zero) {
      line += fields_of(move, "move visits winrate prior lcb order pv pvVisits pvEdgeVisits", true);
      continue;
    }
    line += fields_of(move,
                      "move visits edgeVisits utility winrate scoreMean scoreStdev scoreLead "
                      "scoreSelfplay prior lcb utilityLcb weight order pv pvVisits pvEdgeVisits");
    line +=
        replace_all(fields_of(move, "ownership ownershipStdev"), " ownership", " movesOwnership");
  }
  if (request.root_info && !request.as_leela_zero) {
    Json root = report["rootInfo"];
    root["scoreMean"] = root["scoreLead"];
    line +=
        " rootInfo" + fields_of(root,
                                "visits utility winrate scoreMean scoreStdev scoreLead "
                                "scoreSelfplay weight rawStWrError rawStScoreError rawVarTimeLeft");
  }
  if (!request.as_leela_zero) line += fields_of(report, "ownership ownershipStdev");
  return std::string(trim(line)) + '\n';
}

std::string stones_by_status(const State& state, const Player& player, std::string_view status) {
  if (status != "alive" && status != "dead" && status != "seki") throw InputError("syntax error");
  const std::vector<int> dead = dead_cells(state, player);
  const std::vector<int> seki = territory_of(state)->seki_cells(dead);
  const int cells = number_of(state.parse_move("pass"));
  std::vector<std::string> names;
  for (int cell = 0; cell < cells; ++cell) {
    std::string_view own = std::ranges::count(seki, cell) > 0 ? "seki" : "alive";
    if (std::ranges::count(dead, cell) > 0) own = "dead";
    if (state.piece_at(cell) && own == status)
      names.push_back(state.name_of(static_cast<Move>(cell)));
  }
  return join(names, " ");
}

MoveList cleanup_moves(const State& state, const Player& player) {
  MoveList moves;
  if (std::ranges::none_of(dead_cells(state, player),
                           [&](int cell) { return state.piece_at(cell)->side != state.to_move(); }))
    return moves;
  state.search_moves(moves);
  std::erase_if(moves, [&](Move move) { return !state.cells_of(move).to; });
  return moves;
}

std::string final_score(const State& state, Player& player, double komi) {
  std::optional<Outcome> outcome = state.outcome();
  if (const Territory* territory = territory_of(state)) {
    const double area_lead = final_margin(state, player) + territory->komi();
    outcome = Outcome::on_points(static_cast<float>(area_lead - komi), "");
  }
  if (!outcome || !outcome->winner) return outcome ? "0" : "?";
  return fmt::format("{}+{}", *outcome->winner == Side::kFirst ? 'B' : 'W',
                     outcome->margin ? fmt::format("{}", std::abs(*outcome->margin)) : "");
}

}  // namespace ludus::cli::gtp
