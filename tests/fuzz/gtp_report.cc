#include "core/players/engines/gtp_report.h"

#include "games/catalog.h"
#include "tests/fuzz/fuzz.h"

void fuzz(std::string_view bytes) {
  using namespace ludus;
  const auto state = shipped_games().game("go5").start("black=A1");
  const std::optional<Analysis> report = read_gtp_report(bytes, *state, 25, bytes.size() % 2 == 0);
  if (!report) return;
  require(report->owners.empty() || report->owners.size() == 25, "every cell has an owner");
  for (const Analysis::Candidate& each : report->candidates) {
    require(state->is_legal(each.move), "a move is legal");
    require(std::abs(each.value) <= 1 && each.target >= 0 && each.target <= 1, "it is in range");
  }
}
