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
  int repeats = 0;  // The games of pairs that were played before, and are not in `pairs`.

  int games() const { return wins + draws + losses; }
  // Values are 1, 0 or -1.
  void add_game(int value);
  void add_pair(int first_value, int second_value);
  // For a pair that says nothing new.
  void add_repeat(int first_value, int second_value);
  // Finite even for a clean sweep.
  Elo elo() const;
  // The same, but a clean sweep gives the weakest or strongest rating that has a 5% chance of it.
  Elo elo_or_bound() const;
};

// The sequential probability ratio test between two hypotheses about a player's lead in Elo.
struct Sprt {
  double elo0 = 0;
  double elo1 = 0;
  double alpha = 0.05;  // The chance of accepting elo1 where elo0 is true.
  double beta = 0.05;   // And the other way round.

  // The log of how much likelier these results are at elo1 than at elo0.
  double llr(const MatchScore& tally) const;
  // The ratios at which it stops.
  double lower_bound() const;
  double upper_bound() const;
  // True for elo1, false for elo0, and nothing until it has decided.
  std::optional<bool> verdict(const MatchScore& tally) const;
};

}  // namespace ludus
