#include "core/arena/ladder.h"

#include "core/arena/match.h"
#include "core/arena/model_rating.h"
#include "core/arena/openings.h"
#include "core/util/hash.h"

namespace ludus {
namespace {

// A clean sweep of this many games ends a match, since the next anchor will say more.
constexpr int kGamesInSweep = 12;

v1::AnchorResult result_of(const Anchor& anchor, const MatchScore& tally) {
  v1::AnchorResult result;
  result.set_player(anchor.player);
  result.set_wins(tally.wins);
  result.set_draws(tally.draws);
  result.set_losses(tally.losses);
  if (anchor.elo) result.set_elo(*anchor.elo);
  return result;
}

}  // namespace

Ladder::Ladder(const Game& game, const GateSettings& settings) : game_(game), settings_(settings) {
  for (const std::string& text : settings.anchors) anchors_.push_back(Anchor::parse(text, game));
}

// The highest anchor from which the best model took half of the points.
int Ladder::first_rung(const v1::Verdict& best) const {
  int rung = 0;
  for (const v1::AnchorResult& result : best.anchors()) {
    const auto anchor = std::ranges::find(anchors_, result.player(), &Anchor::player);
    if (anchor != anchors_.end() && score_in(result) >= 0.5)
      rung = std::max<int>(rung, anchor - anchors_.begin());
  }
  return rung;
}

std::optional<MatchScore> Ladder::play(const PlayerFactory& model, const Anchor& anchor,
                                       std::uint64_t seed, const Options& options) const {
  RandomOpenings book(game_, seed);
  Match match(game_, model, anchor.factory, {options.threads, seed});
  const MatchScore& tally = match.tally();
  while (const int pairs_left = (settings_.anchor_games - tally.games()) / 2) {
    // Outside engines play a pair at a time, so that one that hangs is soon given up.
    const int batch = tally.games() == 0 ? kGamesInSweep / 2 : pairs_left;
    std::vector<Line> openings(std::min(pairs_left, match.batches() ? batch : options.threads));
    for (Line& opening : openings) opening = book.next();
    if (match.play(openings, 2 * static_cast<int>(openings.size()), options.cancelled).empty())
      break;
    if (match.faults()[1].forfeits > 0) return std::nullopt;
    if (tally.games() >= kGamesInSweep && tally.elo_or_bound().bound != Elo::Bound::kNone) break;
  }
  return tally;
}

std::vector<std::string> Ladder::climb(const PlayerFactory& model, const v1::Verdict& best,
                                       v1::Verdict& verdict, const Options& options) const {
  std::vector<std::string> broken;
  const int first = first_rung(best);
  int direction = 0;
  for (int rung = first; rung >= 0 && rung < std::ssize(anchors_);) {
    const Anchor& anchor = anchors_[rung];
    const std::optional<MatchScore> tally =
        play(model, anchor, combine(rung, verdict.candidate().id()), options);
    if (!tally) {
      broken.push_back(anchor.player);
      rung += direction < 0 ? -1 : 1;
      continue;
    }
    if (tally->games() == 0) break;
    *verdict.add_anchors() = result_of(anchor, *tally);
    const int next = tally->wins >= tally->losses ? 1 : -1;
    if (std::exchange(direction, next) == -next) break;
    rung = direction < 0 ? std::min(rung, first) - 1 : rung + 1;
  }
  return broken;
}

void Ladder::rate(const std::vector<v1::Verdict>& earlier, v1::Verdict& verdict) const {
  if (verdict.anchors().empty()) return;
  if (const auto rating = rating_by_anchors(verdict, earlier, anchors_[0].player, settings_.visits))
    *verdict.mutable_rating() = *rating;
}

}  // namespace ludus
