#include "core/data/sparse_examples.h"

#include <algorithm>

#include "core/game/sparse_encoding.h"

namespace ludus {
namespace {

// Goes through a game once, and writes the examples on its way.
class GameWalk {
 public:
  GameWalk(const Record& record, const Model& model, const ExampleOptions& options, Rng* variety)
      : record_(record),
        encoding_(static_cast<const SparseEncoding&>(*model.encoding)),
        options_(options),
        variety_(variety),
        state_(model.game->start(record.start())),
        end_(static_cast<int>(record.opening_moves()) + positions_in(record)),
        movers_(end_) {
    // Only games with alpha-beta have an NNUE, and their turns alternate.
    for (int ply = 0; ply < end_; ++ply)
      movers_[ply] = ply % 2 == 0 ? state_->to_move() : other(state_->to_move());
  }

  // The plies of successive calls must not fall.
  void write(int ply, Batch& batch, std::size_t row) {
    while (ply_ < ply) advance();
    const std::optional<Example> example = options_.labeler ? taught() : next_quiet();
    if (!example) return;
    const Layout& layout = encoding_.layout();
    const std::size_t inputs = layout.input_size();
    encoding_.encode(*example->state, static_cast<Symmetry>(draw_below(layout.symmetries)),
                     std::span(batch.inputs).subspan(row * inputs, inputs));
    batch.value[row] = example->value;
    batch.value_weight[row] = example->weight;
  }

 private:
  struct Example {
    const State* state;
    float value;  // For the side to move.
    float weight;
  };

  void advance() { state_->play(move_at(record_, ply_++)); }
  int draw_below(int bound) const {
    return variety_ ? static_cast<int>(variety_->below(bound)) : 0;
  }

  std::optional<Example> next_quiet() {
    while (ply_ < end_ && !is_quiet()) advance();
    if (ply_ == end_) return std::nullopt;
    const std::optional<float> target =
        value_target(record_, ply_, std::span(movers_).subspan(ply_), options_.value);
    if (!target) return std::nullopt;
    return Example{state_.get(), *target * sign_of(state_->to_move()),
                   options_.value_weight(record_)};
  }

  // A search evaluates the positions after poor moves too. Random moves reach those, and give more
  // positions than a network can learn by heart.
  std::optional<Example> taught() {
    while (ply_ < end_ && !options_.labeler->can_judge(*state_)) advance();
    if (ply_ == end_) return std::nullopt;
    variation_->assign(*state_);
    for (int left = draw_below(options_.random_moves + 1); left > 0; --left) vary();
    return Example{variation_.get(), options_.labeler->value(*variation_), 1};
  }

  // Plays a random move after which the labeler can still judge, if it soon finds one.
  void vary() {
    constexpr int kTries = 3;
    variation_->legal_moves(moves_);
    for (int i = 0; i < kTries && !moves_.empty(); ++i) {
      trial_->assign(*variation_);
      trial_->play(variety_->pick(moves_));
      if (!options_.labeler->can_judge(*trial_)) continue;
      std::swap(variation_, trial_);
      return;
    }
  }

  bool is_quiet() const {
    const Move best =
        record_.search().policy_moves().empty()
            ? move_at(record_, ply_)
            : std::ranges::max(policy_target(record_, ply_), {}, &WeightedMove::weight).move;
    return state_->is_legal(best) && encoding_.is_quiet(*state_, best);
  }

  const Record& record_;
  const SparseEncoding& encoding_;
  const ExampleOptions& options_;
  Rng* variety_;
  std::unique_ptr<State> state_;
  std::unique_ptr<State> variation_ = options_.labeler ? state_->clone() : nullptr;
  std::unique_ptr<State> trial_ = options_.labeler ? state_->clone() : nullptr;
  MoveList moves_;
  int ply_ = 0;
  int end_;
  std::vector<Side> movers_;
};

std::vector<int> plies_of(const Sample& sample, int count) {
  const auto first = static_cast<int>(sample.record.opening_moves());
  const int positions = positions_in(sample.record);
  std::vector<int> plies(count);
  for (int i = 0; i < count; ++i)
    plies[i] = first + (sample.ply - first + i * positions / count) % positions;
  std::ranges::sort(plies);
  return plies;
}

}  // namespace

void write_sparse_examples(const std::vector<Sample>& samples, const Model& model,
                           const ExampleOptions& options, Rng* variety, Batch& batch) {
  std::size_t row = 0;
  for (const Sample& sample : samples) {
    GameWalk walk(sample.record, model, options, variety);
    for (const int ply : plies_of(sample, options.positions_per_sample))
      walk.write(ply, batch, row++);
  }
}

}  // namespace ludus
