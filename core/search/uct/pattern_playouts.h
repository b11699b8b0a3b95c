#pragma once

#include "core/search/uct/follower.h"
#include "core/search/uct/playouts.h"
#include "core/util/error.h"
#include "core/util/files.h"
#include "core/util/text.h"

namespace ludus::patterns {

// Playouts that draw each move by its strength, in any game of placing stones on a square board.
class PatternPlayouts : public Playouts {
 public:
  // Throws InputError.
  PatternPlayouts(std::string_view text, const Grid& grid)
      : grid_(grid), model_(from_text(text, grid)) {}

  float play_out(State& state, Rng& rng) const override;
  std::vector<float> priors(const State& state, const MoveList& moves) const final;

 protected:
  const MoveModel& model() const { return model_; }

 private:
  Grid grid_;
  MoveModel model_;
  Follower::Wiring wiring_{model_, grid_};
};

// `Kind` is PatternPlayouts, or a game's own faster kind. Throws InputError.
template <typename Kind>
std::shared_ptr<const Playouts> read_playouts(const Path& file, const Grid& grid) {
  const std::string text = read_file(file, 64 << 20);
  return at_place(printable(file.string()), [&] { return std::make_shared<Kind>(text, grid); });
}

}  // namespace ludus::patterns
