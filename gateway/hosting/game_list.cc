#include "gateway/hosting/game_list.h"

#include <fmt/core.h>

#include "core/util/text.h"
#include "gateway/service/play_handler.h"

namespace ludus::hosting {
namespace {

v1::WriteRecordRequest record_of(const v1::HostedGame& game) {
  v1::WriteRecordRequest request;
  v1::RecordedGame& record = *request.mutable_game();
  *record.mutable_position() = game.position();
  record.set_first_player(game.seats(0).name());
  record.set_second_player(game.seats(1).name());
  record.set_date(game.date());
  if (game.has_time_control()) *record.mutable_time_control() = game.time_control();
  record.set_winner(game.end().winner());
  record.set_reason(game.end().reason());
  if (game.end().has_margin()) record.set_margin(game.end().margin());
  return request;
}

}  // namespace

bool matches(const v1::HostedGame& game, const Game& rules, std::string_view query) {
  const Grid& grid = rules.traits().grid;
  const std::string text = lower(join(
      {rules.name(), fmt::format("{0}x{1} {0}×{1}", grid.columns, grid.rows), game.seats(0).name(),
       game.seats(1).name(), game.date(), game.end().winner(), game.end().reason()},
      " "));
  return std::ranges::all_of(split(query),
                             [&](std::string_view word) { return contains(text, lower(word)); });
}

v1::ExportGamesResponse export_games(const v1::SearchGamesResponse& found,
                                     const PlayHandler& play) {
  std::map<std::string, std::string> texts;
  for (const v1::HostedGame& game : found.games()) {
    if (game.position().moves().empty()) continue;
    const v1::WriteRecordResponse file = play.answer(record_of(game));
    texts[file.extension()] += file.text();
  }
  v1::ExportGamesResponse response;
  response.set_next(found.next());
  for (auto& [extension, text] : texts) {
    v1::WriteRecordResponse& file = *response.add_files();
    file.set_extension(extension);
    file.set_text(std::move(text));
  }
  return response;
}

}  // namespace ludus::hosting
