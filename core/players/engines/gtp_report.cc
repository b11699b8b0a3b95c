#include "core/players/engines/gtp_report.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

using Words = std::span<const std::string_view>;

std::optional<float> number_after(Words words, std::string_view key) {
  const auto found = std::ranges::find(words, key);
  const auto number = words.end() - found > 1 ? parse_number<float>(found[1]) : std::nullopt;
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<Analysis::Candidate> read_move(Words words, const State& state, float scale) {
  const std::optional<float> win_rate = number_after(words, "winrate");
  if (words.size() < 2 || words[0] != "move" || !win_rate) return std::nullopt;

  try {
    return Analysis::Candidate{
        .move = state.parse_move(words[1]),
        .prior = std::clamp(number_after(words, "prior").value_or(0) / scale, 0.0F, 1.0F),
        .visits = static_cast<std::uint32_t>(
            std::clamp(number_after(words, "visits").value_or(0), 0.0F, 1e9F)),
        .value = std::clamp(2 * *win_rate / scale - 1, -1.0F, 1.0F),
        .lead = number_after(words, "scoreLead")};
  } catch (const InputError&) {
    return std::nullopt;
  }
}

// The cells come row by row from the top, as Ludus numbers them.
std::vector<float> read_owners(Words words, const State& state, int cells) {
  if (std::ssize(words) < cells) return {};
  std::vector<float> owners;
  for (const std::string_view word : words.first(cells)) {
    const std::optional<float> owner = parse_number<float>(word);
    if (!owner || !std::isfinite(*owner)) return {};
    owners.push_back(sign_of(state.to_move()) * *owner);
  }
  return owners;
}

void share_out_targets(std::vector<Analysis::Candidate>& candidates) {
  float sum = 0;
  for (const Analysis::Candidate& each : candidates) sum += each.visits + each.prior;
  for (Analysis::Candidate& each : candidates)
    each.target = sum > 0 ? (each.visits + each.prior) / sum : 0;
}

}  // namespace

std::optional<Analysis> read_gtp_report(std::string_view line, const State& state, int cells,
                                        bool in_ten_thousandths) {
  const std::vector<std::string_view> words = split(line);
  const auto starts_part = [](std::string_view word) {
    return word == "info" || word == "rootInfo" || word == "ownership";
  };
  Analysis analysis;
  for (auto part = std::ranges::find_if(words, starts_part); part != words.end();) {
    const auto end = std::find_if(part + 1, words.end(), starts_part);
    if (*part == "ownership") analysis.owners = read_owners({part + 1, end}, state, cells);
    if (const auto move = read_move({part + 1, end}, state, in_ten_thousandths ? 10'000 : 1))
      analysis.candidates.push_back(*move);
    part = end;
  }
  if (analysis.candidates.empty()) return std::nullopt;
  share_out_targets(analysis.candidates);
  analysis.value = analysis.candidates.front().value;
  return analysis;
}

}  // namespace ludus
