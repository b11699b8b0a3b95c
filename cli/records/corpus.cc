#include "cli/records/corpus.h"

#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr std::size_t kExamplesPerReason = 5;

std::string listed(const std::map<std::string, std::uint64_t>& counts) {
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [name, count] : counts) parts.push_back(fmt::format("{} {}", name, count));
  return parts.empty() ? "none" : join(parts, ", ");
}

}  // namespace

std::optional<std::string> winner_of(const Record& record, const Catalog& catalog) {
  if (record.result() == v1::RESULT_DRAW) return "draw";
  if (record.result() == v1::RESULT_UNSPECIFIED || record.game().empty()) return std::nullopt;
  return std::string(
      catalog.game(record.game())
          .name_of(record.result() == v1::RESULT_FIRST_WINS ? Side::kFirst : Side::kSecond));
}

void Corpus::Spread::add(int value) {
  ++counts_[value];
  ++total_;
  sum_ += value;
}

int Corpus::Spread::median() const {
  auto entry = counts_.begin();
  for (std::uint64_t seen = entry->second; 2 * seen < total_; seen += entry->second) ++entry;
  return entry->first;
}

Json Corpus::Spread::to_json() const {
  if (total_ == 0) return {};
  return {{"count", total_},
          {"min", counts_.begin()->first},
          {"median", median()},
          {"mean", sum_ / total_},
          {"max", counts_.rbegin()->first}};
}

std::string Corpus::Spread::to_text() const {
  if (total_ == 0) return "none";
  return fmt::format("{} to {}, median {}, mean {:.1f}", counts_.begin()->first,
                     counts_.rbegin()->first, median(), sum_ / total_);
}

void Corpus::add(const FoundGame& found) {
  ++found_;
  moves_ += found.written_moves;
  if (found.skip) {
    const std::string why(found.skip->reason);
    if (++skipped_[why] <= kExamplesPerReason)
      examples_[why].push_back(found.place + ": " + found.skip->detail);
    return;
  }
  const Record& record = found.record;
  ++usable_;
  ++games_[record.game()];
  ++results_[winner_of(record, catalog_).value_or("unknown")];
  lengths_.add(record.moves_size());
  const int first = record.first().rating();
  const int second = record.second().rating();
  if (first > 0) ratings_.add(first);
  if (second > 0) ratings_.add(second);
  if (first > 0 && second > 0) rating_gaps_.add(std::abs(first - second));
}

Json Corpus::to_json() const {
  return {{"games", found_},
          {"usable", usable_},
          {"moves", moves_},
          {"skipped", skipped_},
          {"skipped_examples", examples_},
          {"by_game", games_},
          {"results", results_},
          {"lengths", lengths_.to_json()},
          {"ratings", ratings_.to_json()},
          {"rating_gaps", rating_gaps_.to_json()}};
}

std::string Corpus::to_text() const {
  std::string text = fmt::format(
      "games       {} found, with {} moves\nusable      {}\nresults     {}\nlengths     "
      "{}\nratings     {}\nrating gap  {}\n",
      found_, moves_, listed(games_), listed(results_), lengths_.to_text(), ratings_.to_text(),
      rating_gaps_.to_text());
  for (const auto& [why, count] : skipped_) {
    text += fmt::format("skipped     {}: {}\n", count, why);
    for (const std::string& example : examples_.at(why))
      text += fmt::format("              {}\n", example);
  }
  return text;
}

}  // namespace ludus::cli
