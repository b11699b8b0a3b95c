#include "core/arena/model_rating.h"

#include <fmt/core.h>

#include <cmath>
#include <ranges>

#include "core/arena/ratings.h"
#include "core/util/text.h"

namespace ludus {
namespace {

// The time of a fit grows with the cube of the number of players, so a long run's history is
// thinned to this many models.
constexpr int kModelsForEachSetOfAnchors = 10;

// Strength is not transitive: a model does better or worse against a few anchors than against other
// models, by an amount that more games do not shrink. docs/methods.md has the measurement.
constexpr double kErrorOfStyle = 130;

static_assert(static_cast<int>(Elo::Bound::kLower) == v1::BOUND_LOWER &&
              static_cast<int>(Elo::Bound::kUpper) == v1::BOUND_UPPER);

void set_elo(const Elo& elo, v1::Rating& rating) {
  rating.set_elo(elo.difference);
  rating.set_error(elo.error);
  rating.set_bound(static_cast<v1::Bound>(elo.bound));
}

// Numbers anchors by their description and models by their id.
class Results {
 public:
  explicit Results(const std::string& zero) { fixed_[number_of(zero)] = 0; }

  void add(const v1::Verdict& verdict) {
    for (const v1::AnchorResult& result : verdict.anchors()) {
      pairings_.push_back({number_of(verdict.candidate().id()), number_of(result.player()),
                           static_cast<int>(result.wins()), static_cast<int>(result.draws()),
                           static_cast<int>(result.losses())});
      if (result.has_elo()) fixed_[number_of(result.player())] = result.elo();
    }
  }

  std::optional<Elo> rating_of(const std::string& name) {
    return fit_rating(number_of(name), pairings_, fixed_);
  }

 private:
  int number_of(const std::string& name) {
    return numbers_.emplace(name, numbers_.size()).first->second;
  }

  std::map<std::string, int> numbers_;
  std::vector<Pairing> pairings_;
  FixedRatings fixed_;
};

void add_history(const std::vector<v1::Verdict>& earlier, Results& results) {
  std::map<std::string, int> models;
  for (const v1::Verdict& verdict : std::views::reverse(earlier)) {
    std::string anchors;
    for (const v1::AnchorResult& result : verdict.anchors()) anchors += result.player() + '\n';
    if (!verdict.by_hand() && ++models[anchors] <= kModelsForEachSetOfAnchors) results.add(verdict);
  }
}

}  // namespace

Elo elo_of(const v1::Rating& rating) {
  return {rating.elo(), rating.error(), static_cast<Elo::Bound>(rating.bound())};
}

std::optional<v1::Rating> rating_after_match(const v1::Rating& opponent, const MatchScore& tally) {
  using enum Elo::Bound;
  const Elo base = elo_of(opponent);
  const Elo gain = tally.elo_or_bound();
  if (base.bound != kNone && gain.bound != kNone && base.bound != gain.bound) return std::nullopt;
  v1::Rating rating = opponent;
  set_elo({base.difference + gain.difference, std::hypot(base.error, gain.error),
           base.bound == kNone ? gain.bound : base.bound},
          rating);
  return rating;
}

std::optional<v1::Rating> rating_by_anchors(const v1::Verdict& verdict,
                                            const std::vector<v1::Verdict>& earlier,
                                            const std::string& zero, int visits) {
  Results results(zero);
  if (!std::ranges::all_of(verdict.anchors(), &v1::AnchorResult::has_elo))
    add_history(earlier, results);
  results.add(verdict);
  std::optional<Elo> elo = results.rating_of(verdict.candidate().id());
  if (!elo) return std::nullopt;
  if (elo->bound == Elo::Bound::kNone) elo->error = std::hypot(elo->error, kErrorOfStyle);
  v1::Rating rating;
  set_elo(*elo, rating);
  rating.set_zero(zero);
  rating.set_visits(visits);
  return rating;
}

std::string describe_scale(const v1::Rating& rating) {
  const std::string zero =
      rating.zero().empty() ? "the run's first model" : printable(rating.zero());
  if (!rating.has_visits())
    return fmt::format("Elo counts from {}, and compares only models of this run", zero);
  return fmt::format(
      "Elo counts from {}, at {} visits; it compares runs with the same gate.anchors and "
      "gate.visits",
      zero, rating.visits());
}

}  // namespace ludus
