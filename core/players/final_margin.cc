#include "core/players/final_margin.h"

#include <cmath>

#include "core/players/ending.h"

namespace ludus {
namespace {

// For each cell: 1 or -1 if it is counted for a side or surely will be, and otherwise 0.
std::vector<int> agreed_owners(const Count& count, const std::vector<float>& likely, float sure) {
  std::vector<int> owners(count.owners.begin(), count.owners.end());
  for (std::size_t cell = 0; cell < owners.size(); ++cell) {
    if (owners[cell] == 0 && std::abs(likely[cell]) > sure)
      owners[cell] = likely[cell] > 0 ? 1 : -1;
  }
  return owners;
}

// The position in which a side fills a neutral point or defends. Both sides have agreed on the
// borders, so neither invades.
class Filling {
 public:
  Filling(const State& state, const std::vector<int>& owners, Player& player)
      : state_(state),
        owners_(owners),
        moves_(player.think({&state, nullptr, {.visits = 0}}, {}).candidates) {
    std::erase_if(moves_, [&](const auto& each) { return owner(each.move) < 0; });
    for (const Analysis::Candidate& each : moves_) total_prior_ += each.prior;
    constexpr float kShareToConsider = 0.02F;
    std::erase_if(moves_, [&](const auto& each) {
      return each.move == pass_ || share(each) <= kShareToConsider;
    });
  }

  // A move inside one's own area costs a point, so it is played only if stones would be captured
  // without it, or if the policy insists.
  Move best_move() const {
    constexpr float kShareToDefendAtOnce = 0.8F;
    constexpr float kShareToDefendLast = 0.6F;
    if (const std::optional<Move> saving = rescue()) return *saving;
    Move last_resort = pass_;
    for (const Analysis::Candidate& each : moves_) {
      const bool defends = owner(each.move) > 0;
      if (defends ? share(each) > kShareToDefendAtOnce : threats_after(each.move) <= threats_)
        return each.move;
      if (defends && share(each) > kShareToDefendLast) last_resort = each.move;
    }
    return last_resort;
  }

 private:
  // From the mover's side.
  int owner(Move move) const {
    return move == pass_ ? 0 : owners_[number_of(move)] * sign_of(state_.to_move());
  }
  // Among the moves that may be played.
  float share(const Analysis::Candidate& move) const { return move.prior / total_prior_; }

  int threats_after(Move move) const {
    const auto next = state_.clone();
    next->play(move);
    return territory_of(*next)->threats_to(state_.to_move(), owners_);
  }

  // The likeliest of the moves that remove the most threats.
  std::optional<Move> rescue() const {
    std::optional<Move> best;
    int fewest = threats_;
    for (auto each = moves_.begin(); each != moves_.end() && fewest > 0; ++each) {
      if (const int left = threats_after(each->move); left < fewest) {
        fewest = left;
        best = each->move;
      }
    }
    return best;
  }

  const State& state_;
  const std::vector<int>& owners_;
  std::vector<Analysis::Candidate> moves_;
  Move pass_ = state_.parse_move("pass");
  int threats_ = territory_of(state_)->threats_to(state_.to_move(), owners_);
  float total_prior_ = 0;
};

double margin_after_filling(const State& state, const std::vector<int>& owners, Player& player) {
  const auto end = state.clone();
  for (std::size_t moves = 0; moves < owners.size() / 2 && !end->outcome(); ++moves)
    end->play(Filling(*end, owners, player).best_move());
  std::vector<float> likely = final_owners(*end, player.ownership());
  // What was agreed stands, even if the filling has gone wrong.
  for (std::size_t cell = 0; cell < owners.size(); ++cell) {
    if (owners[cell] != 0) likely[cell] = static_cast<float>(owners[cell]);
  }
  // A gap that stays open would make a whole area neutral.
  constexpr float kSureAtTheEnd = 0.7F;
  const Count count = territory_of(*end)->count(likely, {});
  double margin = *count.outcome.margin;
  for (auto counted = count.owners.begin();
       const int owner : agreed_owners(count, likely, kSureAtTheEnd))
    margin += owner - *counted++;
  return margin;
}

}  // namespace

double final_margin(const State& state, Player& player) {
  constexpr float kMostOpenShare = 0.3F;
  constexpr float kSureBeforeFilling = 0.9F;
  constexpr Limits kShortSearch{.visits = 32};
  if (const std::optional<Outcome> outcome = state.outcome(); outcome && !outcome->awaits_agreement)
    return *outcome->margin;
  const std::vector<float> likely = final_owners(state, player.ownership());
  const Count count = territory_of(state)->count(likely, {});
  const double counted = *count.outcome.margin;
  if (state.outcome() || !player.ownership()) return counted;
  if (open_points(likely) < kMostOpenShare * likely.size())
    return margin_after_filling(state, agreed_owners(count, likely, kSureBeforeFilling), player);
  const std::optional<float> lead = player.think({&state, nullptr, kShortSearch}, {}).lead();
  return lead ? counted + std::round(sign_of(state.to_move()) * *lead - counted) : counted;
}

}  // namespace ludus
