#include "cli/arguments/match.h"

#include "core/util/error.h"
#include "core/util/text.h"
#include "core/util/threads.h"

namespace ludus::cli {
namespace {

std::optional<TimeControl> parse_clock(std::string_view text) {
  if (text.empty()) return std::nullopt;
  const std::size_t plus = text.find('+');
  const double base = parse_number<double>(text.substr(0, plus)).value_or(0);
  const double increment =
      plus == std::string_view::npos ? 0 : parse_number<double>(text.substr(plus + 1)).value_or(-1);
  if (base <= 0 || increment < 0 || base + increment > 1e6)
    throw InputError("--clock must be seconds and an increment, such as 5+0.05");
  return TimeControl{.main = Seconds(base), .increment = Seconds(increment)};
}

}  // namespace

void MatchArguments::declare(Arguments& arguments) {
  arguments.optional("--openings", openings,
                     "Records, or a position or moves on each line; otherwise random ones");
  arguments.optional("--clock", clock, "Each side's seconds and increment, such as 5+0.05");
  arguments.optional("--out", out, "Write the games to this file");
  arguments.optional("--threads", threads, 0, 1024, "Threads that play games; 0 for every core");
  arguments.optional("--seed", seed, 0, INT32_MAX,
                     "For the choice of openings, and for random players");
}

Match::Options MatchArguments::options(int games) const {
  return {.threads = std::min(threads_or_all(threads), games),
          .seed = static_cast<std::uint64_t>(seed),
          .clock = parse_clock(clock),
          .comments = true};
}

// Opening books are sorted, so they are shuffled to get varied games.
std::function<Line()> MatchArguments::book(const Game& game, const Catalog& catalog) const {
  if (openings.empty())
    return [random = RandomOpenings(game, seed)]() mutable { return random.next(); };
  std::vector<Line> lines = read_openings(openings, game, catalog);
  std::ranges::shuffle(lines, Rng(seed));
  return [lines = std::move(lines), next = std::size_t{0}]() mutable {
    return lines[next++ % lines.size()];
  };
}

}  // namespace ludus::cli
