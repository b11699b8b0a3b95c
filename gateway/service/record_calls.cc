#include "gateway/service/record_calls.h"

#include "core/records/charset.h"
#include "core/records/reader.h"
#include "core/records/sgf_decoder.h"
#include "core/records/sources.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr int kMostGames = 200;

// Reads one file's games into the response.
class Collector {
 public:
  Collector(const Catalog& catalog, bool for_study, v1::ReadRecordResponse& response)
      : catalog_(catalog), for_study_(for_study), response_(response) {}

  void read(Input& file) {
    std::string text;
    for (int byte = file.get(); byte != Input::kEnd; byte = file.get())
      text += static_cast<char>(byte);
    Input input = Input::of_text(file.name(), text);
    const RecordFormat* format = format_of(input, catalog_);
    const std::string_view extension = format ? format->extension() : "";
    const std::string source = extension == ".sgf" && for_study_ ? sgf::decoded(text) : text;
    std::uint64_t taken = 0;
    read_games(input, catalog_, [&](FoundGame& found) {
      const std::uint64_t start = std::exchange(taken, found.end);
      v1::RecordedGame* game = add(found);
      if (!game || !for_study_ || (extension != ".sgf" && extension != ".pgn")) return;
      const std::string own = source.substr(start, taken - start);
      game->set_source(to_utf8(own, charset_of(own)));
    });
  }

 private:
  // A position without moves teaches a learner nothing, but a person may study it.
  bool can_show(const FoundGame& found) const {
    if (!found.skip || found.skip->reason == reason::kNoMoves) return true;
    return for_study_ && found.skip->reason != reason::kOverLimit &&
           found.record.moves_size() > 0 && catalog_.find(found.record.game());
  }

  // Null if the game is not listed.
  v1::RecordedGame* add(const FoundGame& found) {
    response_.set_found(response_.found() + 1);
    if (!can_show(found)) {
      if (response_.skipped_size() < kMostGames)
        response_.add_skipped(printable(
            fmt::format("{}: {}: {}", found.place, found.skip->reason, found.skip->detail)));
      return nullptr;
    }
    if (response_.games_size() == kMostGames) return nullptr;
    v1::RecordedGame& game = *response_.add_games() =
        describe_record(found.record, catalog_.game(found.record.game()));
    if (found.skip && found.skip->reason != reason::kNoMoves)
      game.set_fault(printable(fmt::format("{}: {}", found.skip->reason, found.skip->detail)));
    return &game;
  }

  const Catalog& catalog_;
  bool for_study_;
  v1::ReadRecordResponse& response_;
};

v1::Result result_named(const std::string& winner, const RequestPosition& played) {
  const GameTraits& traits = played.game->traits();
  if (winner.empty()) {
    return played.state->outcome() ? result_of(final_count(played, {}).outcome)
                                   : v1::RESULT_UNSPECIFIED;
  }
  if (winner == "draw") return v1::RESULT_DRAW;
  for (const Side side : {Side::kFirst, Side::kSecond}) {
    if (winner == played.game->name_of(side)) return win_for(side);
  }
  throw InputError("the winner must be {}, {} or draw, not {}", traits.side_names[0],
                   traits.side_names[1], quote(winner));
}

}  // namespace

v1::ReadRecordResponse read_record(const v1::ReadRecordRequest& request, const Catalog& catalog) {
  v1::ReadRecordResponse response;
  Input file = Input::of_text("file", request.has_text() ? request.text() : request.content());
  use_as_utf8(file,
              [&](Input& input) { Collector(catalog, request.for_study(), response).read(input); });
  if (response.games_size() > 0) return response;
  if (response.skipped_size() > 0) throw InputError("{}", response.skipped(0));
  throw InputError("the file holds no game as SGF, PGN, a transcript or any other known format");
}

v1::WriteRecordResponse write_record(const v1::WriteRecordRequest& request,
                                     const RequestPosition& played, const Catalog& catalog) {
  const v1::RecordedGame& given = request.game();
  const Game& game = *played.game;
  Record record = start_record(game, played.line.start, played.line.moves);
  record.clear_opening_moves();
  record.set_result(result_named(given.winner(), played));
  record.mutable_first()->set_name(given.first_player());
  record.mutable_second()->set_name(given.second_player());
  record.set_event(given.event());
  record.set_date(given.date());
  for (const auto& [ply, text] :
       std::map<std::uint32_t, std::string>(given.comments().begin(), given.comments().end())) {
    if (ply > played.line.moves.size())
      throw InputError("a comment follows move {}, which the game lacks", ply);
    v1::Comment& comment = *record.add_comments();
    comment.set_ply(ply);
    comment.set_text(text);
  }
  const RecordFormat& format = writer_for(game, catalog);
  v1::WriteRecordResponse response;
  response.set_text(format.write(record, game));
  response.set_extension(std::string(format.extension()));
  return response;
}

v1::RecordedGame describe_record(const Record& record, const Game& game) {
  v1::RecordedGame described;
  v1::Position& position = *described.mutable_position();
  position.set_game(game.name());
  position.set_start(record.start());
  const auto state = game.start(record.start());
  for (const Move move : moves_in(record)) {
    if (!state->is_legal(move)) break;
    position.add_moves(state->name_of(move));
    state->play(move);
  }
  described.set_first_player(record.first().name());
  described.set_second_player(record.second().name());
  if (record.result() == v1::RESULT_DRAW) described.set_winner("draw");
  for (const Side side : {Side::kFirst, Side::kSecond}) {
    if (record.result() == win_for(side)) described.set_winner(std::string(game.name_of(side)));
  }
  described.set_event(record.event());
  described.set_date(record.date());
  for (const v1::Comment& comment : record.comments()) {
    std::string& text = (*described.mutable_comments())[comment.ply()];
    text += (text.empty() ? "" : "\n") + comment.text();
  }
  return described;
}

}  // namespace ludus
