#include "cli/tournaments/folder.h"

#include "cli/output.h"
#include "cli/progress.h"
#include "cli/records/record_files.h"
#include "core/players/player_spec.h"
#include "core/records/reader.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr int kVersion = 1;
constexpr const char* kIdentityFile = "tournament.json";
// It exists from the start of a tournament until its last game.
constexpr const char* kUnfinishedFile = "unfinished";
constexpr int kMostOpenings = 100'000;

Tournament::Plan plan_of(const TournamentRequest& request, const Catalog& catalog) {
  Tournament::Plan plan{
      request.game, {}, request.games, {}, request.gauntlet, request.match.options(request.games)};
  for (std::size_t i = 0; i < request.players.size(); ++i) {
    plan.entrants.push_back({request.names.empty() ? request.players[i] : request.names[i],
                             parse_player(request.players[i], *request.game)});
  }
  plan.openings.resize(std::min((request.games + 1) / 2, kMostOpenings));
  std::ranges::generate(plan.openings, request.match.book(*request.game, catalog));
  return plan;
}

File claim(const Path& folder, const std::string& identity) {
  const std::string name = printable(folder.string());
  const bool resumes = exists(folder / kIdentityFile);
  if (resumes && trim(read_file(folder / kIdentityFile, 1 << 20)) != identity) {
    throw InputError("{} holds a tournament with other players or settings, or of a later version",
                     name);
  }
  if (!resumes && exists(folder / "games.log"))
    throw InputError("{} holds games but no tournament; choose another --dir", name);
  make_folders(folder);
  std::optional<File> lock = try_lock(folder / "lock");
  if (!lock) throw InputError("{} is in use by another tournament", name);
  if (!resumes) replace_file(folder / kIdentityFile, identity + '\n');
  return std::move(*lock);
}

}  // namespace

std::string TournamentRequest::identity() const {
  const Json identity = {{"version", kVersion},        {"game", game->name()},
                         {"players", players},         {"gauntlet", gauntlet},
                         {"openings", match.openings}, {"clock", match.clock},
                         {"seed", match.seed}};
  return identity.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Path default_folder(const TournamentRequest& request) {
  const std::string stem = fmt::format("tournaments/{}-{}", request.game->name(),
                                       sha256_hex(request.identity()).substr(0, 6));
  for (int number = 1;; ++number) {
    Path folder = fmt::format("{}-{}", stem, number);
    if (!exists(folder) || exists(folder / kUnfinishedFile)) return folder;
  }
}

Standings play_tournament(const TournamentRequest& request, const Path& folder,
                          const Catalog& catalog, const std::stop_token& stop) {
  Tournament::Plan plan = plan_of(request, catalog);
  Standings standings;
  for (const Tournament::Entrant& entrant : plan.entrants) standings.names.push_back(entrant.name);
  standings.games_file =
      request.match.out.empty()
          ? folder / fmt::format("games{}", writer_for(*request.game, catalog).extension())
          : Path(request.match.out);
  const File lock = claim(folder, request.identity());
  RecordFile games(standings.games_file, catalog);
  replace_file(folder / kUnfinishedFile, "");

  MatchProgress counts;
  plan.options.progress = &counts;
  Tournament tournament(std::move(plan), folder / "games.log");
  counts.games = tournament.games_played();
  {
    const Progress progress(
        [&, planned = tournament.games_planned()] { return counts.describe(planned); });
    tournament.play([&] { return stop.stop_requested(); });
  }
  tournament.for_each_game([&](const Record& record) { games.add(record); });
  games.finish();
  standings.ratings = tournament.ratings();
  standings.results = tournament.results();
  standings.is_complete = tournament.games_played() == tournament.games_planned();
  if (standings.is_complete) remove(folder / kUnfinishedFile);
  return standings;
}

}  // namespace ludus::cli
