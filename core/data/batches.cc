#include "core/data/batches.h"

#include <algorithm>
#include <numeric>

#include "core/data/sparse_examples.h"
#include "core/game/territory.h"
#include "core/train/torch_module.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus {
namespace {

// One sample's position, and what is known about it.
class Example {
 public:
  Example(const Sample& sample, const Game& game)
      : record_(sample.record), ply_(sample.ply), state_(replay(game, sample.record, sample.ply)) {
    state_->legal_moves(moves_);
  }

  int move_count() const { return static_cast<int>(moves_.size()); }

  void write_position(const Encoding& encoding, Symmetry symmetry, Batch& batch,
                      std::size_t row) const {
    const std::size_t inputs = batch.inputs.size() / batch.size;
    encoding.encode(*state_, symmetry, std::span(batch.inputs).subspan(row * inputs, inputs));
    auto slots = batch.slots.begin() + row * batch.moves * kSlotsPerMove;
    for (const Move move : moves_)
      slots = std::ranges::copy(encoding.slots(*state_, move, symmetry), slots).out;
    write_policy(std::span(batch.policy).subspan(row * batch.moves, moves_.size()));
  }

  // This plays the state on to the end of the game, so call it last. With a seed, a game that was
  // left unfinished gets its territory from one random playout, whose noise averages out over the
  // samples.
  void write_outcome(const Grid& grid, Symmetry symmetry, const ExampleOptions& targets,
                     std::optional<std::uint64_t> playout_seed, Batch& batch, std::size_t row) {
    const Side side = state_->to_move();
    const std::optional<float> target = value_target(record_, ply_, *state_, targets.value);
    if (!target) return;
    batch.value[row] = *target * sign_of(side);
    batch.draw[row] = record_.result() == v1::RESULT_DRAW ? 1 - std::abs(*target) : 0;
    batch.value_weight[row] = targets.value_weight(record_);
    const Ownership* ownership = ownership_of(*state_);
    const auto write = [&](const std::vector<float>& owners, float first_sides_lead) {
      for (int cell = 0; cell < grid.cells(); ++cell) {
        batch.ownership[row * grid.cells() + grid.transform(cell, symmetry)] =
            sign_of(side) * owners[cell];
      }
      batch.score[row] = sign_of(side) * first_sides_lead / grid.cells();
      batch.territory_weight[row] = 1;
    };
    if (const std::optional<TerritoryTarget> taught = territory_target(record_, ply_)) {
      write(taught->owners, sign_of(side) * taught->lead);
    } else if (record_.played_out() && ownership) {
      const std::vector<std::int8_t> owners = ownership->owners();
      write({owners.begin(), owners.end()}, state_->outcome()->margin.value_or(0));
    } else if (const Territory* territory = territory_of(*state_); playout_seed && territory) {
      if (!record_.has_search()) play_to_the_end();
      const std::vector<float> owners = territory->likely_owners(1, *playout_seed);
      write(owners, std::accumulate(owners.begin(), owners.end(), -territory->area_offset()));
    }
  }

 private:
  void write_policy(std::span<float> policy) const {
    std::ranges::fill(policy, 0.0F);
    const auto add = [&](Move wanted, float weight) {
      const auto move = std::ranges::find(moves_, wanted);
      if (move != moves_.end()) policy[move - moves_.begin()] += weight;
    };
    for (const auto [move, weight] : policy_target(record_, ply_)) add(move, weight);
    const float sum = std::accumulate(policy.begin(), policy.end(), 0.0F);
    if (sum == 0) {
      add(move_at(record_, ply_), 1);
      return;
    }
    for (float& share : policy) share /= sum;
  }

  void play_to_the_end() {
    for (int ply = ply_; ply < record_.moves_size(); ++ply) state_->play(move_at(record_, ply));
  }

  const Record& record_;
  int ply_;
  std::unique_ptr<State> state_;
  MoveList moves_;
};

Batch empty_batch(std::size_t size, int moves, const Model& model) {
  Batch batch{.size = static_cast<int>(size), .moves = moves};
  batch.inputs.resize(size * model.encoding->layout().input_size());
  batch.slots.resize(size * moves * kSlotsPerMove, kNoSlot);
  batch.policy.resize(size * moves, -1);
  batch.ownership.resize(model.is_nnue() ? size : size * model.game->traits().grid.cells());
  for (auto* column :
       {&batch.value, &batch.draw, &batch.value_weight, &batch.score, &batch.territory_weight})
    column->resize(size);
  return batch;
}

std::unique_ptr<ValueLabeler> read_value_labeler(const std::string& file, const Game& game) {
  constexpr std::uint64_t kLargestFile = 1 << 28;
  if (file.empty()) return nullptr;
  const auto* reader = dynamic_cast<const HasValueLabelers*>(&game);
  if (!reader) throw InputError("no other engine's network can be read for {}", game.name());
  const std::string bytes = read_file(file, kLargestFile);
  return at_place(printable(file), [&] { return reader->read_value_labeler(bytes); });
}

}  // namespace

ExampleOptions ExampleOptions::of(const Preset& preset, const Game& game) {
  const ReplaySettings& replay = preset.replay;
  return {{replay.td_lambda, replay.result_weight},
          preset.records.value_weight,
          preset.positions_per_sample(),
          at_place("replay.teacher_network",
                   [&] { return read_value_labeler(replay.teacher_network, game); }),
          replay.random_moves};
}

Batch make_batch(const std::vector<Sample>& samples, const Model& model,
                 const ExampleOptions& targets, Rng* variety) {
  if (model.is_nnue()) {
    Batch batch = empty_batch(samples.size() * targets.positions_per_sample, 1, model);
    write_sparse_examples(samples, model, targets, variety, batch);
    return batch;
  }
  std::vector<Example> examples;
  examples.reserve(samples.size());
  int most_moves = 1;
  for (const Sample& sample : samples)
    most_moves = std::max(most_moves, examples.emplace_back(sample, *model.game).move_count());
  Batch batch = empty_batch(samples.size(), most_moves, model);
  const bool estimates = variety && !model.graph.layers_of(HeadKind::kOwnership).empty();
  for (std::size_t row = 0; row < examples.size(); ++row) {
    const auto symmetry =
        static_cast<Symmetry>(variety ? variety->below(model.encoding->layout().symmetries) : 0);
    examples[row].write_position(*model.encoding, symmetry, batch, row);
    examples[row].write_outcome(model.game->traits().grid, symmetry, targets,
                                estimates ? std::optional((*variety)()) : std::nullopt, batch, row);
  }
  return batch;
}

Batch prepare_batch(const Shard& part, const Model& model, const ExampleOptions& targets,
                    Device device) {
  Rng variety(part.seed);
  Batch batch = make_batch(part.samples, model, targets, &variety);
  batch.share = part.share;
  if (device.gpu) torch_module().upload(batch, device);
  return batch;
}

}  // namespace ludus
