#pragma once

#include "core/data/batches.h"

namespace ludus {

// Turns samples into the rows of a batch, as a model's encoding shows them.
class ExampleBuilder {
 public:
  // The arguments are as for make_batch, and must outlive it.
  ExampleBuilder(const Model& model, const ExampleOptions& options, Rng* variety,
                 std::size_t samples);

  // Goes through the sample's game once, and writes its rows on the way. Where a position does not
  // suit the model, the next one that does takes its place. If none is left, the row has no weight.
  void add(const Sample& sample);
  Batch finish();

 private:
  struct Row {
    std::size_t index;
    int ply;
    Side side;
    Symmetry symmetry;
  };

  int draw_below(int bound) const {
    return variety_ ? static_cast<int>(variety_->below(bound)) : 0;
  }
  void start_game(const Record& record);
  void advance(const Record& record);
  void skip_to(int ply, const Record& record);
  bool suits(const Record& record) const;
  const State& varied();
  Row write_position(const State& state, std::size_t index);
  void write_policy(const Record& record, const Row& row);
  void write_outcome(const Record& record, const Row& row);
  std::optional<TerritoryTarget> territory_for(const Record& record, const Row& row);

  const Model& model_;
  const ExampleOptions& options_;
  Rng* variety_;
  bool estimates_territory_;
  Batch batch_;
  std::size_t next_row_ = 0;
  // The rows' legal moves, end to end. The batch pads each row's to the longest.
  std::vector<MoveSlots> slots_;
  std::vector<float> policies_;
  std::vector<int> move_counts_;

  // The game that is being read, and the side of each move that it has been taken past. Those
  // of skipped moves are not filled in.
  std::string start_text_;
  std::unique_ptr<State> start_;
  std::unique_ptr<State> state_;
  std::vector<Side> movers_;
  std::unique_ptr<State> variation_;
  std::unique_ptr<State> trial_;
  MoveList moves_;
};

}  // namespace ludus
