#include "cli/tournaments/tables.h"

#include <numeric>

#include "core/util/text.h"

namespace ludus::cli {
namespace {

struct Share {
  int games = 0;
  double points = 0;

  std::string text() const {
    return games == 0 ? "-" : fmt::format("{:.0f}%", 100 * points / games);
  }
};

// Against one opponent, or else against all.
Share share_of(const Standings& standings, int player, std::optional<int> opponent = {}) {
  Share share;
  for (const Pairing& pairing : standings.results) {
    const bool is_first = pairing.first == player;
    const int other = is_first ? pairing.second : pairing.first;
    if ((!is_first && pairing.second != player) || opponent.value_or(other) != other) continue;
    share.games += pairing.games();
    share.points += (is_first ? pairing.wins : pairing.losses) + pairing.draws / 2.0;
  }
  return share;
}

}  // namespace

std::string to_table(const Standings& standings) {
  std::vector<int> order(standings.names.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](int each) { return -standings.ratings[each].difference; });
  std::string text = fmt::format("{:>3} {:>6} {:>5} {:>6} {:>6} {:>5} {:>8} ", "", "Elo", "±",
                                 "games", "score", "time", "forfeits");
  for (std::size_t rank = 1; rank <= order.size(); ++rank) text += fmt::format("{:>5}", rank);
  text += "  player\n";
  for (int rank = 0; const int player : order) {
    const Share all = share_of(standings, player);
    text += fmt::format("{:>3} {:>+6.0f} {:>5.0f} {:>6} {:>6} {:>5} {:>8} ", ++rank,
                        standings.ratings[player].difference, standings.ratings[player].error,
                        all.games, all.text(), standings.faults[player].on_time,
                        standings.faults[player].forfeits);
    for (const int opponent : order)
      text += fmt::format("{:>5}", share_of(standings, player, opponent).text());
    text += fmt::format("  {}\n", printable(standings.names[player]));
  }
  if (standings.repeats > 0)
    text += fmt::format("{} games repeat earlier ones, and the ratings leave them out\n",
                        standings.repeats);
  return text;
}

Json to_json(const Standings& standings) {
  Json players = Json::array();
  for (int player = 0; player < std::ssize(standings.names); ++player) {
    const Share share = share_of(standings, player);
    players.push_back({{"player", standings.names[player]},
                       {"elo", standings.ratings[player].difference},
                       {"elo_error", standings.ratings[player].error},
                       {"games", share.games},
                       {"points", share.points},
                       {"lost_on_time", standings.faults[player].on_time},
                       {"forfeits", standings.faults[player].forfeits}});
  }
  Json pairings = Json::array();
  for (const auto& [first, second, wins, draws, losses] : standings.results) {
    pairings.push_back(
        {{"a", first}, {"b", second}, {"wins", wins}, {"draws", draws}, {"losses", losses}});
  }
  return {{"players", players},
          {"pairings", pairings},
          {"repeats", standings.repeats},
          {"file", standings.games_file}};
}

}  // namespace ludus::cli
