#include "core/run/verdicts.h"

#include <ranges>
#include <set>

namespace ludus {

const v1::Verdict* best_of(const std::vector<v1::Verdict>& verdicts) {
  const v1::Verdict* best = nullptr;
  for (const v1::Verdict& verdict : verdicts) {
    if (verdict.decision() == v1::DECISION_PROMOTED) best = &verdict;
  }
  return best;
}

std::vector<v1::Candidate> promoted_in(const std::vector<v1::Verdict>& verdicts) {
  std::vector<v1::Candidate> promoted;
  std::set<std::string> seen;
  for (const v1::Verdict& verdict : std::views::reverse(verdicts)) {
    if (verdict.decision() == v1::DECISION_PROMOTED && seen.insert(verdict.candidate().id()).second)
      promoted.push_back(verdict.candidate());
  }
  return promoted;
}

}  // namespace ludus
