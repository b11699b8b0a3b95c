#include "cli/tournaments/folder.h"

#include "cli/output.h"
#include "cli/progress.h"
#include "cli/records/record_files.h"
#include "cli/tournaments/player_files.h"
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

PlayerFiles files_of(const TournamentRequest& request) {
  std::vector<std::string> descriptions = request.players;
  descriptions.push_back(request.match.openings);
  return PlayerFiles(descriptions);
}

File claim(const Path& folder, const TournamentRequest& request) {
  const std::string identity = request.identity();
  const std::string name = printable(folder.string());
  const bool resumes = exists(folder / kIdentityFile);
  if (resumes && trim(read_file(folder / kIdentityFile, 1 << 20)) != identity) {
    throw InputError("{} holds a tournament with other players or settings, or of a later version",
                     name);
  }
  if (!resumes && exists(folder / "games.log"))
    throw InputError("{} holds games but no tournament; choose another --dir", name);
  const PlayerFiles files = files_of(request);
  if (const std::optional<std::string> changed = files.changed_since(folder)) {
    throw InputError("{} has changed since the games in {} were played; choose another --dir",
                     quote(*changed), name);
  }
  make_folders(folder);
  std::optional<File> lock = try_lock(folder / "lock");
  if (!lock) throw InputError("{} is in use by another tournament", name);
  if (!resumes) replace_file(folder / kIdentityFile, identity + '\n');
  files.save_in(folder);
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
  const PlayerFiles files = files_of(request);
  for (int number = 1;; ++number) {
    Path folder = fmt::format("{}-{}", stem, number);
    if (!exists(folder) || (exists(folder / kUnfinishedFile) && !files.changed_since(folder)))
      return folder;
  }
}

Standings play_tournament(const TournamentRequest& request, const Path& folder,
                          const Catalog& catalog, const std::stop_token& stop) {
  Standings standings{.games_file = request.match.out};
  std::optional<RecordFile> games;
  if (!request.match.out.empty()) games.emplace(request.match.out, catalog).expect(*request.game);
  Tournament::Plan plan = plan_of(request, catalog);
  for (const Tournament::Entrant& entrant : plan.entrants) standings.names.push_back(entrant.name);
  const File lock = claim(folder, request);
  if (!games) {
    standings.games_file =
        folder / fmt::format("games{}", writer_for(*request.game, catalog).extension());
    games.emplace(standings.games_file, catalog);
  }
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
  tournament.for_each_game([&](const Record& record) { games->add(record); });
  games->finish();
  standings.ratings = tournament.ratings();
  standings.results = tournament.results();
  standings.faults = tournament.faults();
  standings.repeats = tournament.repeats();
  standings.is_complete = tournament.games_played() == tournament.games_planned();
  if (standings.is_complete) remove(folder / kUnfinishedFile);
  return standings;
}

}  // namespace ludus::cli
