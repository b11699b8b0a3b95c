#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/search/limits.h"
#include "core/search/mcts/parameters.h"

namespace ludus::cli::katago {

// From whose side an analysis reports its values.
enum class Viewpoint { kSideToMove, kBlack, kWhite };

// KataGo's search parameters, which a config, kata-set-param and overrideSettings all set.
class Parameters {
 public:
  static std::vector<std::string> names();

  // Returns false, and changes nothing, for what Ludus does not do: a parameter that it does not
  // know, or a value that turns on a feature which it lacks. Throws InputError for a bad value.
  bool set(const std::string& name, std::string_view text);
  // As JSON, but for the quotes around a word. `usual` has what is in force unless it is set.
  // Throws InputError.
  std::string get(const std::string& name, const SearchParameters& usual, int usual_threads) const;

  Limits limits() const;
  Tuning tuning() const;
  // No more than there are cores.
  std::optional<int> threads(int searches_at_once = 1) const;
  // Not counting the first move.
  int longest_line() const;
  Viewpoint viewpoint() const { return viewpoint_; }

 private:
  std::optional<double> number(const std::string& name) const;

  std::map<std::string, double> numbers_;
  Viewpoint viewpoint_ = Viewpoint::kSideToMove;
};

}  // namespace ludus::cli::katago
