#pragma once

#include <deque>
#include <set>

#include "cli/runs/run_summary.h"
#include "cli/supervisor/local_cluster.h"

namespace ludus::cli {

// Live progress on standard error: redrawn in place on a terminal, and now and then elsewhere.
class Dashboard {
 public:
  // It announces every repair that is not in `old_repairs`.
  Dashboard(const RunFolder& folder, const LocalCluster& cluster, double start,
            std::optional<Seconds> duration, const std::vector<std::string>& old_repairs);

  // Cheap to call often.
  void update();
  // Prints a line that later redrawing does not erase.
  void announce(const std::string& news);
  void close();

 private:
  void announce_news(const RunSummary& summary);
  double games_per_second(std::uint64_t games);
  std::vector<std::string> lines(const RunSummary& summary);
  void erase();

  const RunFolder& folder_;
  const LocalCluster& cluster_;
  double start_;
  std::optional<Seconds> duration_;
  bool redraws_;
  std::size_t lines_drawn_ = 0;
  std::size_t verdicts_seen_;
  std::set<std::string> notices_seen_;
  Stopwatch since_update_;
  std::deque<std::pair<double, std::uint64_t>> recent_games_;
};

}  // namespace ludus::cli
