#pragma once

#include <array>
#include <numbers>
#include <optional>
#include <string>

namespace ludus {

constexpr double kEloPerLogOdds = 400 / std::numbers::ln10;

struct Elo {
  // After a clean sweep only one end of the interval is known.
  enum class Bound { kNone, kLower, kUpper };

  double difference;
  double error;  // Half the width of the 95% interval.
  Bound bound = Bound::kNone;
};

// "120 ± 30", "at least 90" or "at most 150".
std::string to_text(const Elo& elo);

// The results of a match, for its first player. The two games on one opening are not independent,
// so the statistics count pairs.
struct MatchScore {
  int wins = 0;
  int draws = 0;
  int losses = 0;
  std::array<int, 5> pairs{};  // By the half points won in a pair.

  int games() const { return wins + draws + losses; }
  // Values are 1, 0 or -1.
  void add_game(int value);
  void add_pair(int first_value, int second_value);

  // Finite even for a clean sweep.
  Elo elo() const;
  // The same, but a clean sweep gives the weakest or strongest rating that has a 5% chance of it.
  Elo elo_or_bound() const;
  // The log of how much likelier these results are if the player is `gain` Elo stronger than if it
  // is no stronger.
  double log_likelihood_ratio(double gain) const;
  // The SPRT between those two hypotheses: true if the player is stronger, and nothing until it has
  // decided.
  std::optional<bool> is_stronger(double gain, double error) const;
};

// The ratio at which a sequential test stops, when it may be wrong either way with this
// probability.
double sprt_bound(double error);

}  // namespace ludus
