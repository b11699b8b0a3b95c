#include "core/records/reader.h"

#include <algorithm>

#include "core/records/sources.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {

const RecordFormat* format_of(Input& input, const Catalog& catalog) {
  const std::string_view head = input.ahead(Input::kFurthestAhead / 4);
  for (const auto& format : catalog.formats()) {
    if (format->recognises(head, catalog)) return format.get();
  }
  return nullptr;
}

bool read_games(Input& input, const Catalog& catalog, const GameSink& sink) {
  const RecordFormat* format = format_of(input, catalog);
  if (!format) return false;
  format->read(input, catalog, [&](FoundGame& game) {
    if (game.record.moves_size() == 0)
      game.reject(reason::kNoMoves, "there is nothing to learn from it");
    if (game.record.ByteSizeLong() > kLargestRecord / 2)
      game.reject(reason::kOverLimit, "its comments are longer than 2 MiB");
    game.record.set_source(v1::SOURCE_RECORDS);
    sink(game);
  });
  return true;
}

void read_games(const Path& path, const Catalog& catalog, const GameSink& sink) {
  bool recognised = false;
  for_each_file(path,
                [&](Input& input) { recognised = read_games(input, catalog, sink) || recognised; });
  if (recognised) return;
  std::vector<std::string> extensions;
  for (const auto& format : catalog.formats()) extensions.emplace_back(format->extension());
  throw InputError("{}: it holds no games in a known format ({})", printable(path.string()),
                   join(extensions, " "));
}

const RecordFormat& writer_for(const Game& game, const Catalog& catalog) {
  const auto format = std::ranges::find_if(catalog.formats(),
                                           [&](const auto& each) { return each->can_write(game); });
  if (format == catalog.formats().end())
    throw InputError("no format can hold games of {}", game.name());
  return **format;
}

}  // namespace ludus
