#pragma once

#include "core/data/game_log.h"
#include "core/data/id_set.h"
#include "core/data/split.h"
#include "ludus/v1/run.pb.h"

namespace ludus {

// The oldest self-play games of a log, which have been dropped to make room. Their counts and ids
// are kept in a file beside it, so that totals stay true and none is ever stored again.
class PrunedGames {
 public:
  // Throws InputError for a damaged file, or one of a later version.
  explicit PrunedGames(const Path& log);

  const v1::RunStatus& counts() const { return summary_.counts(); }
  std::uint64_t held_out_positions() const { return summary_.held_out_positions(); }
  const IdSet& ids() const { return ids_; }

  // Drops the self-play games that start before the offset `end`.
  void extend(GameLog& log, std::uint64_t end, const Split& split);

 private:
  void save();

  Path file_;
  v1::PrunedGames summary_;
  IdSet ids_;
};

}  // namespace ludus
