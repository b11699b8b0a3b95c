#include "evaluator/ladder.h"

#include <map>

#include "core/players/match.h"
#include "core/players/player_spec.h"
#include "core/players/ratings.h"
#include "core/util/error.h"

namespace ludus {
namespace {

constexpr double kMastered = 0.9;
constexpr double kOutclassed = 0.3;

// Numbers anchors by their description and models by their id.
class Results {
 public:
  explicit Results(const std::string& zero) { number_of(zero); }

  int number_of(const std::string& name) {
    return numbers_.emplace(name, numbers_.size()).first->second;
  }

  void add(const v1::Verdict& verdict) {
    const auto add_games = [&](const std::string& opponent, const auto& games) {
      if (games.wins() + games.draws() + games.losses() == 0) return;
      pairings_.push_back({number_of(verdict.candidate().id()), number_of(opponent),
                           static_cast<int>(games.wins()), static_cast<int>(games.draws()),
                           static_cast<int>(games.losses())});
    };
    add_games(verdict.opponent(), verdict);
    for (const v1::AnchorResult& result : verdict.anchors()) add_games(result.player(), result);
  }

  Elo rating_of(const std::string& name) {
    const int number = number_of(name);
    return fit_ratings(static_cast<int>(numbers_.size()), pairings_)[number];
  }

 private:
  std::map<std::string, int> numbers_;
  std::vector<Pairing> pairings_;
};

}  // namespace

Ladder::Ladder(const Game& game, const GateSettings& settings) : game_(game), settings_(settings) {
  for (const std::string& anchor : settings.anchors)
    anchors_.push_back(at_place("gate.anchors", [&] { return parse_player(anchor, game); }));
}

std::size_t Ladder::first_rung(const v1::Verdict& best) const {
  std::size_t rung = 0;
  for (const v1::AnchorResult& result : best.anchors()) {
    const std::size_t place =
        std::ranges::find(settings_.anchors, result.player()) - settings_.anchors.begin();
    if (place == anchors_.size()) continue;
    rung = place;
    if (score_in(result) < kMastered) break;
  }
  return rung;
}

void Ladder::climb(const PlayerFactory& model, const v1::Verdict& best, v1::Verdict& verdict,
                   int threads, const Cancelled& cancelled) const {
  RandomOpenings book(game_, combine(1, verdict.candidate().id()));
  for (std::size_t rung = first_rung(best); rung < anchors_.size(); ++rung) {
    std::vector<Line> openings(settings_.anchor_games / 2);
    for (Line& opening : openings) opening = book.next();
    Match match(game_, model, anchors_[rung], {threads, rung});
    if (match.play(openings, 2 * static_cast<int>(openings.size()), cancelled).empty()) return;
    v1::AnchorResult& result = *verdict.add_anchors();
    result.set_player(settings_.anchors[rung]);
    result.set_wins(match.tally().wins);
    result.set_draws(match.tally().draws);
    result.set_losses(match.tally().losses);
    if (score_in(result) < kOutclassed) return;
  }
}

void Ladder::rate(const std::vector<v1::Verdict>& earlier, v1::Verdict& verdict) const {
  if (anchors_.empty()) return;
  Results results(settings_.anchors[0]);
  // A model that was not promoted met only one opponent, so it says nothing about any other.
  for (const v1::Verdict& each : earlier) {
    if (each.decision() == v1::DECISION_PROMOTED && !each.by_hand()) results.add(each);
  }
  results.add(verdict);
  const Elo elo = results.rating_of(verdict.candidate().id());
  verdict.mutable_rating()->set_elo(elo.difference);
  verdict.mutable_rating()->set_error(elo.error);
  verdict.mutable_rating()->set_zero(settings_.anchors[0]);
}

}  // namespace ludus
