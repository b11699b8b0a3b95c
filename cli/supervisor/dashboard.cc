#include "cli/supervisor/dashboard.h"

#include <fmt/core.h>
#include <unistd.h>

#include "core/arena/gate.h"
#include "core/cluster/monitor.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr std::size_t kUpdatesInRate = 10;

bool can_redraw() {
  const auto variable = [](const char* name) {
    return std::string_view(std::getenv(name) ? std::getenv(name) : "");
  };
  return isatty(STDERR_FILENO) && variable("NO_COLOR").empty() && variable("TERM") != "dumb";
}

// A closed terminal or pipe must not end the run.
void write(const std::string& text) { std::fputs(text.c_str(), stderr); }

}  // namespace

Dashboard::Dashboard(const RunFolder& folder, const LocalCluster& cluster, double start,
                     std::optional<Seconds> duration, const std::vector<std::string>& old_repairs)
    : folder_(folder),
      cluster_(cluster),
      start_(start),
      duration_(duration),
      redraws_(can_redraw()),
      verdicts_seen_(folder.verdicts().size()),
      notices_seen_(old_repairs.begin(), old_repairs.end()) {
  const RunSummary summary(folder);
  const std::uint64_t step = summary.status.progress().step();
  announce(fmt::format("{} {} in {}. Ctrl-C stops it, and the same command resumes.",
                       step > 0 ? "Resuming" : "Training", printable(summary.identity.preset()),
                       printable(folder.root().string())));
  announce(fmt::format("gateway: gRPC at {}; watch and play at {}", cluster.gateway().text(),
                       cluster.page()));
  games_per_second(summary.status.games());
}

void Dashboard::update() {
  if (since_update_.elapsed() < Seconds(redraws_ ? 1 : 10)) return;
  since_update_.restart();
  const RunSummary summary(folder_);
  const std::vector<std::string> block = lines(summary);
  announce_news(summary);
  erase();
  // Wrapping is off while it is drawn, so that each line is one row to erase.
  write(fmt::format(fmt::runtime(redraws_ ? "\x1b[?7l{}\x1b[?7h\n" : "{}\n"), join(block, "\n  ")));
  if (redraws_) lines_drawn_ = block.size();
}

void Dashboard::announce(const std::string& news) {
  erase();
  write(news + '\n');
}

void Dashboard::close() {
  announce_news(RunSummary(folder_));
  erase();
}

void Dashboard::announce_news(const RunSummary& summary) {
  for (const std::string& repair : summary.status.repairs()) {
    if (notices_seen_.insert(repair).second) announce("repair: " + repair);
  }
  for (const std::string& warning : summary.status.warnings()) {
    if (notices_seen_.insert(warning).second) announce("warning: " + printable(warning));
  }
  for (; verdicts_seen_ < summary.verdicts.size(); ++verdicts_seen_)
    announce(describe(summary.verdicts[verdicts_seen_]));
}

void Dashboard::erase() {
  if (lines_drawn_ > 0) write(fmt::format("\x1b[{}F\x1b[J", std::exchange(lines_drawn_, 0)));
}

double Dashboard::games_per_second(std::uint64_t games) {
  recent_games_.emplace_back(unix_time(), games);
  if (recent_games_.size() > kUpdatesInRate) recent_games_.pop_front();
  const auto [then, games_then] = recent_games_.front();
  return games > games_then ? (games - games_then) / (unix_time() - then) : 0;
}

std::vector<std::string> Dashboard::lines(const RunSummary& summary) {
  const Seconds elapsed(unix_time() - start_);
  const std::string left =
      duration_
          ? fmt::format(", {} left", format_duration(std::max(*duration_ - elapsed, Seconds(0))))
          : "";
  const std::uint64_t games = summary.status.games();
  std::vector<std::string> block = {
      fmt::format("[{}{}] {} games ({:.1f}/s), {} positions", format_duration(elapsed), left, games,
                  games_per_second(games), summary.status.positions()),
      summary.training_line()};
  for (std::string& line : summary.result_lines()) block.push_back(std::move(line));
  for (const LocalCluster::Member& member : cluster_.members()) {
    if (member.metrics)
      block.push_back(fmt::format(
          "{}: {}", member.name,
          printable(trim(fetch_page(*member.metrics, "/readyz").value_or("starting")))));
  }
  return block;
}

}  // namespace ludus::cli
