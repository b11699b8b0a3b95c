#pragma once

#include <map>

#include "cli/output.h"
#include "core/records/format.h"

namespace ludus::cli {

// The winning side's name or "draw"; nothing where the result is unknown.
std::optional<std::string> winner_of(const Record& record, const Catalog& catalog);

// What a set of games holds. Its memory does not grow with their number.
class Corpus {
 public:
  explicit Corpus(const Catalog& catalog) : catalog_(catalog) {}

  void add(const FoundGame& found);

  std::uint64_t usable() const { return usable_; }
  Json to_json() const;
  std::string to_text() const;

 private:
  using Counts = std::map<std::string, std::uint64_t>;

  class Spread {
   public:
    void add(int value);
    // Null if it is empty.
    Json to_json() const;
    std::string to_text() const;

   private:
    int median() const;

    std::map<int, std::uint64_t> counts_;
    std::uint64_t total_ = 0;
    double sum_ = 0;
  };

  const Catalog& catalog_;
  std::uint64_t found_ = 0;
  std::uint64_t usable_ = 0;
  std::uint64_t moves_ = 0;
  Counts skipped_;
  std::map<std::string, std::vector<std::string>> examples_;
  // The rest describe the usable games.
  Counts games_;
  Counts results_;
  Spread lengths_;
  Spread ratings_;
  Spread rating_gaps_;
};

}  // namespace ludus::cli
