#pragma once

#include "core/search/mcts/parameters.h"
#include "core/search/mcts/tree.h"
#include "core/util/random.h"

namespace ludus {

// Shares a few visits out among the root's moves by sequential halving, as in "Policy improvement
// by planning with Gumbel" (Danihelka and others, 2022). Moves are places among the root's edges.
class GumbelRoot {
 public:
  // The parameters must have their `gumbel`.
  GumbelRoot(const Tree& tree, int visits, const SearchParameters& parameters, Rng& rng);

  bool round_is_over() const { return round_visits_ == 0; }
  // Drops the worse half. No visit may be in flight.
  void start_round(const Tree& tree);
  std::size_t next() const { return contenders_[turn_ % contenders_.size()]; }
  void count_visit();

  std::size_t choice(const Tree& tree) const;
  // The policy to learn, and the value of following it.
  std::vector<float> improved_policy(const Tree& tree) const;
  float improved_value(const Tree& tree) const;

 private:
  std::vector<float> improved_logits(const Tree& tree) const;
  // Leaves the best `count` of the moves, best first.
  void keep_best(std::size_t count, std::vector<std::size_t>& moves, const Tree& tree) const;
  void plan_round();

  SearchParameters parameters_;
  std::vector<float> noise_;
  std::vector<float> log_priors_;
  std::vector<std::size_t> contenders_;
  int visits_left_;
  int round_visits_ = 0;
  std::size_t turn_ = 0;
};

}  // namespace ludus
