#include "gateway/service/record_calls.h"

#include <cmath>

#include "core/records/editing.h"
#include "core/records/reader.h"
#include "core/records/sources.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "gateway/service/clocks.h"

namespace ludus {
namespace {

constexpr int kMostGames = 200;
// Each takes about 4 KB while it is turned into JSON.
constexpr int kMostNodes = 20'000;

// Reads one file's games into the response.
class Collector {
 public:
  Collector(const Catalog& catalog, bool for_study, v1::ReadRecordResponse& response)
      : catalog_(catalog), for_study_(for_study), response_(response) {}

  void read(Input& file) {
    std::string text;
    for (int byte = file.get(); byte != Input::kEnd; byte = file.get())
      text += static_cast<char>(byte);
    Input head = Input::of_text(file.name(), text);
    const auto* format = dynamic_cast<const HasVariations*>(format_of(head, catalog_));
    const bool keeps_source = for_study_ && format;
    if (keeps_source) text = format->decoded(text);
    Input input = Input::of_text(file.name(), text);
    v1::RecordedGame* last = nullptr;
    std::uint64_t taken = 0;
    read_games(input, catalog_, [&](FoundGame& found) {
      const std::uint64_t start = std::exchange(taken, found.end);
      last = add(found);
      if (last && keeps_source) last->set_source(text.substr(start, taken - start));
    });
    if (last && keeps_source) last->mutable_source()->append(text.substr(taken));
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

// Programs put commands such as [%clk 0:03:00] in comments. Those that are not named here draw on
// a board, and are left out.
void take_facts(v1::RecordNode& node) {
  static const std::map<std::string_view, std::string_view> names = {
      {"eval", "Evaluation"}, {"clk", "Clock"}, {"emt", "Took"}};
  std::string prose;
  std::string_view rest = node.comment();
  for (;;) {
    const std::size_t start = rest.find("[%");
    const std::size_t end = rest.find(']', start);
    if (end == std::string_view::npos) break;
    const std::vector<std::string_view> words =
        split(rest.substr(start + 2, end - start - 2), " ,\r\n");
    if (words.size() > 1 && names.contains(words[0]))
      node.add_facts(fmt::format("{} {}", names.at(words[0]), words[1]));
    prose += rest.substr(0, start);
    rest.remove_prefix(end + 1);
  }
  node.set_comment(std::string(trim(prose.append(rest))));
}

v1::Result result_named(const std::string& winner, const Game& game) {
  if (winner == "draw") return v1::RESULT_DRAW;
  for (const Side side : {Side::kFirst, Side::kSecond}) {
    if (winner == game.name_of(side)) return win_for(side);
  }
  throw InputError("the winner must be {}, {} or draw, not {}", game.name_of(Side::kFirst),
                   game.name_of(Side::kSecond), quote(winner));
}

v1::Ending ending_for(std::string_view reason) {
  if (reason == "resignation") return v1::ENDING_RESIGNATION;
  if (reason.starts_with("out of time")) return v1::ENDING_TIME;
  if (reason == "forfeit") return v1::ENDING_FORFEIT;
  if (reason == "move limit") return v1::ENDING_LENGTH;
  return reason.empty() ? v1::ENDING_UNSPECIFIED : v1::ENDING_RULES;
}

void add_comment(std::uint32_t ply, const std::string& text, Record& record) {
  v1::Comment& comment = *record.add_comments();
  comment.set_ply(ply);
  comment.set_text(text);
}

// PGN's tags tell neither a resignation nor an agreement from a mate, so a last comment does.
void set_result(const v1::RecordedGame& given, const RequestPosition& played, Record& record) {
  if (given.winner().empty()) {
    if (!played.state->outcome()) return;
    const Outcome outcome = final_count(played, {}).outcome;
    record.set_result(result_of(outcome));
    if (outcome.margin) record.set_margin(*outcome.margin);
    return;
  }
  record.set_result(result_named(given.winner(), *played.game));
  record.set_ending(ending_for(given.reason()));
  if (given.has_margin() && std::isfinite(given.margin()))
    record.set_margin(static_cast<float>(given.margin()));
  if (given.reason().empty() || played.state->outcome()) return;
  add_comment(record.moves_size(),
              fmt::format("{}{}: {}", given.winner(), given.winner() == "draw" ? "" : " wins",
                          given.reason()),
              record);
}

Record record_of(const v1::RecordedGame& given, const RequestPosition& played) {
  Record record = start_record(*played.game, played.line.start, played.line.moves);
  record.clear_opening_moves();
  record.mutable_first()->set_name(given.first_player());
  record.mutable_second()->set_name(given.second_player());
  record.set_event(given.event());
  record.set_date(given.date());
  if (given.has_time_control()) {
    check_time_control(given.time_control());
    *record.mutable_time_control() = given.time_control();
  }
  for (const auto& [ply, text] :
       std::map<std::uint32_t, std::string>(given.comments().begin(), given.comments().end())) {
    if (ply > played.line.moves.size())
      throw InputError("a comment follows move {}, which the game lacks", ply);
    add_comment(ply, text, record);
  }
  set_result(given, played, record);
  return record;
}

v1::WriteRecordResponse file_of(EditedText edited, const RecordFormat& format) {
  v1::WriteRecordResponse response;
  response.set_text(std::move(edited.text));
  response.set_extension(std::string(format.extension()));
  response.mutable_losses()->Add(edited.losses.begin(), edited.losses.end());
  return response;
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

v1::ReadTreeResponse read_tree(const v1::ReadTreeRequest& request, const Catalog& catalog) {
  v1::ReadTreeResponse response;
  const std::unique_ptr<WrittenRecord> record = open_record(request.source(), catalog);
  if (!record) return response;
  if (record->tree.size() > kMostNodes)
    throw InputError("a game may have {} positions at most, with its variations", kMostNodes);
  *response.mutable_tree() = std::move(record->tree.data());
  for (v1::RecordNode& node : *response.mutable_tree()->mutable_nodes()) take_facts(node);
  return response;
}

v1::WriteRecordResponse edited_file(std::string_view text, const v1::TreeEdits& edits,
                                    const Catalog& catalog) {
  Input input = Input::of_text("source", text);
  const RecordFormat* format = format_of(input, catalog);
  if (!format) throw InputError("the source is in no known format");
  return file_of(edit_record(text, edits, catalog), *format);
}

v1::WriteRecordResponse write_record(const v1::WriteRecordRequest& request,
                                     const RequestPosition& played, const Catalog& catalog) {
  const RecordFormat& format = writer_for(*played.game, catalog);
  const std::string text = format.write(record_of(request.game(), played), *played.game);
  const bool is_edited = request.edits().ByteSizeLong() > 0;
  return file_of(is_edited ? edit_record(text, request.edits(), catalog) : EditedText{text},
                 format);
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
