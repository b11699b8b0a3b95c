#include "core/records/transcript.h"

#include <algorithm>

#include "core/game/catalog.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

struct Line {
  std::string_view start;
  std::string_view moves;
  std::optional<v1::Result> result;

  explicit Line(std::string_view text) : moves(trim(text)) {
    if (const std::size_t bar = moves.find('|'); bar != std::string_view::npos) {
      start = trim(moves.substr(0, bar));
      moves.remove_prefix(bar + 1);
    }
    const std::size_t last_word = moves.find_last_of(kWhitespace) + 1;
    result = parse_result_token(moves.substr(last_word));
    if (result) moves = moves.substr(0, last_word);
  }
};

// The game that a line starts by naming, if any. The name and its colon come off the line.
const Game* take_name(std::string_view& line, const Catalog& catalog) {
  const std::size_t colon = line.find(':');
  if (colon == std::string_view::npos) return nullptr;
  const Game* game = catalog.find(trim(line.substr(0, colon)));
  if (game) line.remove_prefix(colon + 1);
  return game;
}

void read_game(std::string_view text, const Game& game, FoundGame& found) {
  const Line line(text);
  found.record.set_result(line.result.value_or(v1::RESULT_UNSPECIFIED));
  if (text.size() > kLargestField)
    found.reject(reason::kOverLimit, "the line is longer than 1 MiB");
  read_transcript(game, line.start, game.split_moves(line.moves), found);
}

int playable_moves(const Game& game, std::string_view text) {
  const auto state = game.start("");
  int count = 0;
  try {
    for (const std::string_view move : game.split_moves(text)) {
      play_written(*state, {move});
      ++count;
    }
  } catch (const InputError&) {
    return count;
  }
  return count;
}

class Transcripts final : public RecordFormat {
 public:
  std::string_view extension() const override { return ".txt"; }

  bool recognises(std::string_view head, const Catalog& catalog) const override {
    return game_of(head, catalog) != nullptr;
  }

  void read(Input& input, const Catalog& catalog, const GameSink& sink) const override {
    const Game* game = game_of(input.ahead(Input::kFurthestAhead / 4), catalog);
    for (input.skip_space(); game && input.peek() != Input::kEnd; input.skip_space()) {
      FoundGame found{input.place()};
      const std::string text = input.read_line();
      std::string_view line = text;
      if (line.starts_with('#')) continue;
      const Game* named = take_name(line, catalog);
      read_game(line, named ? *named : *game, found);
      sink(found);
    }
  }

  bool can_write(const Game& /*game*/) const override { return true; }

  std::string write(const Record& record, const Game& game) const override {
    std::vector<std::string> moves;
    const auto state = game.start(record.start());
    for (int ply = 0; ply < record.moves_size(); ++ply) {
      // Transcripts leave out a pass, which is forced.
      if (!forced_pass(*state)) moves.push_back(state->name_of(move_at(record, ply)));
      state->play(move_at(record, ply));
    }
    const bool joined = game.traits().joins_moves;
    return fmt::format("{}: {}{} {}\n", game.name(),
                       record.start().empty() ? "" : record.start() + " | ",
                       join(moves, joined ? "" : " "), result_token(record.result()));
  }

 private:
  // The game that one of the first lines names, or else in which half of them can be played.
  static const Game* game_of(std::string_view head, const Catalog& catalog) {
    std::vector<std::string_view> lines = split(head, "\r\n");
    std::erase_if(lines, [](std::string_view line) {
      return trim(line).empty() || trim(line).starts_with('#');
    });
    lines.resize(std::min<std::size_t>(lines.size(), 8));
    for (std::string_view line : lines) {
      if (const Game* named = take_name(line, catalog)) return named;
    }
    for (const auto& game : catalog.games()) {
      if (lines.empty() || !game->traits().joins_moves) continue;
      const auto playable = std::ranges::count_if(lines, [&](std::string_view line) {
        FoundGame found;
        read_game(line, *game, found);
        return !found.skip && found.written_moves > 0;
      });
      if (2 * playable >= std::ssize(lines)) return game.get();
    }
    return nullptr;
  }
};

}  // namespace

std::shared_ptr<const RecordFormat> make_transcript_format() {
  return std::make_shared<Transcripts>();
}

void read_transcript(const Game& game, std::string_view start,
                     const std::vector<std::string_view>& moves, FoundGame& found) {
  found.record.set_game(game.name());
  found.written_moves = static_cast<int>(moves.size());
  if (found.written_moves > kLongestGame)
    found.reject(reason::kOverLimit, fmt::format("it has more than {} moves", kLongestGame));
  if (found.skip) return;
  std::string_view stage = reason::kBadPosition;
  try {
    const auto state = game.start(start);
    if (!start.empty()) found.record.set_start(state->notation());
    stage = reason::kIllegalMove;
    for (const Move move : play_written(*state, moves)) found.record.add_moves(number_of(move));
    if (state->outcome()) finish_record(found.record, *state);
  } catch (const InputError& error) {
    found.reject(stage, error.what());
  }
}

const Game* game_that_plays(std::string_view moves, int plies, const Catalog& catalog) {
  const Game* best = nullptr;
  for (const auto& game : catalog.games()) {
    const int count = game->traits().joins_moves ? playable_moves(*game, moves) : 0;
    if (count > plies) best = game.get();
    plies = std::max(plies, count);
  }
  return best;
}

std::string_view result_token(v1::Result result) {
  if (result == v1::RESULT_FIRST_WINS) return "1-0";
  if (result == v1::RESULT_SECOND_WINS) return "0-1";
  return result == v1::RESULT_DRAW ? "1/2-1/2" : "*";
}

std::optional<v1::Result> parse_result_token(std::string_view token) {
  for (const v1::Result result :
       {v1::RESULT_FIRST_WINS, v1::RESULT_SECOND_WINS, v1::RESULT_DRAW, v1::RESULT_UNSPECIFIED}) {
    if (token == result_token(result)) return result;
  }
  return std::nullopt;
}

}  // namespace ludus
