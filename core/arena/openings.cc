#include "core/arena/openings.h"

#include "core/records/filter.h"
#include "core/records/reader.h"
#include "core/records/sources.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

MoveList play_random_moves(State& state, int count, Rng& rng) {
  MoveList played;
  MoveList moves;
  const auto trial = state.clone();
  while (std::ssize(played) < count) {
    state.search_moves(moves);
    const Move move = rng.pick(moves);
    trial->play(move);
    if (trial->outcome()) break;
    state.play(move);
    played.push_back(move);
  }
  return played;
}

Line RandomOpenings::next() {
  constexpr int kTriesPerLength = 8;
  constexpr int kMostTries = 400;
  for (int tries = 0;; ++tries) {
    const auto state = game_.start("");
    MoveList moves =
        play_random_moves(*state, game_.traits().opening_moves + tries / kTriesPerLength, rng_);
    if (seen_.insert(state->hash()).second || tries == kMostTries) return {"", std::move(moves)};
  }
}

Line parse_opening(std::string_view line, const Game& game) {
  try {
    return {"", play_written(*game.start(""), game.split_moves(line))};
  } catch (const InputError& as_moves) {
    try {
      return {game.start(line)->notation(), {}};
    } catch (const InputError& as_position) {
      if (std::string_view(as_moves.what()) == as_position.what()) throw;
      throw InputError("neither a position ({}) nor moves ({})", as_position.what(),
                       as_moves.what());
    }
  }
}

std::vector<Line> read_openings(const Path& path, const Game& game, const Catalog& catalog) {
  std::vector<Line> openings;
  const auto add = [&](Line opening) {
    if (state_after(opening, game)->outcome()) throw InputError("the game is over");
    openings.push_back(std::move(opening));
  };
  const GameSink add_record = [&](FoundGame& found) {
    if (found.skip && found.skip->reason == reason::kNoMoves) found.skip.reset();
    apply_filters(found, game.name(), {});
    if (found.skip)
      throw InputError("{}: {}: {}", found.place, found.skip->reason, found.skip->detail);
    at_place(found.place, [&] { add({found.record.start(), moves_in(found.record)}); });
  };
  for_each_file(path, [&](Input& input) {
    // A plain line of moves does not name its game, so it is read as a line of this game and not by
    // the catalog's formats.
    const bool tagged = input.ahead(4096).find_first_of("[(") != std::string_view::npos ||
                        input.first_line().starts_with(game.name() + ':');
    if (!tagged || !read_games(input, catalog, add_record))
      input.for_each_line([&](std::string_view line) { add(parse_opening(line, game)); });
  });
  if (openings.empty()) throw InputError("{}: it holds no positions", printable(path.string()));
  return openings;
}

}  // namespace ludus
