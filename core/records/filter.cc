#include "core/records/filter.h"

#include <fmt/core.h>

#include <algorithm>

namespace ludus {
namespace {

v1::Level lowest_level(const RecordSettings& settings) {
  if (settings.min_level == PlayerLevel::kProfessional) return v1::LEVEL_PROFESSIONAL;
  return settings.min_level == PlayerLevel::kDan ? v1::LEVEL_DAN : v1::LEVEL_UNSPECIFIED;
}

}  // namespace

void apply_filters(FoundGame& found, std::string_view game, const RecordSettings& settings) {
  const Record& record = found.record;
  if (!game.empty() && record.game() != game)
    found.reject(reason::kOtherVariant, fmt::format("it is {}, not {}", record.game(), game));
  if (std::min(record.first().rating(), record.second().rating()) < settings.min_rating) {
    found.reject("filtered by rating", "a player is unrated or below records.min_rating");
  }
  if (std::min(record.first().level(), record.second().level()) < lowest_level(settings)) {
    found.reject("filtered by rank", "a player is unranked or below records.min_level");
  }
  if (record.moves_size() < settings.min_moves)
    found.reject("filtered by length", "it is shorter than records.min_moves");
  if (record.handicap() > 0 && !settings.handicap)
    found.reject("filtered by handicap", "records.handicap is false");
  if (record.result() == v1::RESULT_UNSPECIFIED && !settings.undecided)
    found.reject("filtered by result", "it has none, and records.undecided is false");
}

}  // namespace ludus
