#include "core/data/examples.h"

#include <numeric>

#include "core/game/territory.h"
#include "core/util/assert.h"

namespace ludus {
namespace {

// The sample's own, and others that are spread evenly over its game, in order.
std::vector<int> plies_of(const Sample& sample, int count) {
  const auto first = static_cast<int>(sample.record.opening_moves());
  const int positions = positions_in(sample.record);
  std::vector<int> plies(count, sample.ply);
  for (int i = 1; i < count; ++i)
    plies[i] = first + (sample.ply - first + i * positions / count) % positions;
  std::ranges::sort(plies);
  return plies;
}

}  // namespace

ExampleBuilder::ExampleBuilder(const Model& model, const ExampleOptions& options, Rng* variety,
                               std::size_t samples)
    : model_(model),
      options_(options),
      variety_(variety),
      estimates_territory_(variety && model.graph.size_of(HeadKind::kOwnership) > 0),
      batch_{.size = static_cast<int>(samples) * options.positions_per_sample, .moves = 1} {
  const std::size_t rows = batch_.size;
  // A row is zeroed just before it is written, while it is in the cache.
  batch_.inputs.reserve(rows * model.encoding->layout().input_size());
  batch_.ownership.resize(rows * (model.has_policy() ? model.game->traits().grid.cells() : 1));
  for (auto* column :
       {&batch_.value, &batch_.draw, &batch_.value_weight, &batch_.score, &batch_.territory_weight})
    column->resize(rows);
  slots_.reserve(model.has_policy() ? rows * model.game->traits().most_legal_moves : 0);
  policies_.reserve(slots_.capacity());
}

void ExampleBuilder::add(const Sample& sample) {
  const Record& record = sample.record;
  const int end = static_cast<int>(record.opening_moves()) + positions_in(record);
  start_game(record);
  std::vector<Row> rows;
  for (const int ply : plies_of(sample, options_.positions_per_sample)) {
    if (rows.empty()) skip_to(ply, record);
    const std::size_t index = next_row_++;
    while (std::ssize(movers_) < ply || (std::ssize(movers_) < end && !suits(record)))
      advance(record);
    if (!model_.has_policy() && std::ssize(movers_) == end) continue;
    if (options_.labeler) {
      const State& position = varied();
      write_position(position, index);
      batch_.value[index] = options_.labeler->value(position);
      batch_.value_weight[index] = 1;
    } else {
      rows.push_back(write_position(*state_, index));
      if (model_.has_policy()) write_policy(record, rows.back());
    }
  }
  // Searched values need the side of each later move, and territory needs the last position.
  const bool has_owners = model_.has_policy() && (record.played_out() || estimates_territory_);
  while (!rows.empty() && record.has_search() && std::ssize(movers_) < end) advance(record);
  if (has_owners) skip_to(record.moves_size(), record);
  for (const Row& row : rows) write_outcome(record, row);
}

void ExampleBuilder::start_game(const Record& record) {
  if (!start_ || record.start() != start_text_)
    start_ = model_.game->start(start_text_ = record.start());
  state_ ? state_->assign(*start_) : void(state_ = start_->clone());
  movers_.clear();
}

void ExampleBuilder::skip_to(int ply, const Record& record) {
  moves_.clear();
  for (int next = static_cast<int>(movers_.size()); next < ply; ++next)
    moves_.push_back(move_at(record, next));
  state_->play_all(moves_);
  movers_.resize(movers_.size() + moves_.size());
}

void ExampleBuilder::advance(const Record& record) {
  movers_.push_back(state_->to_move());
  state_->play(move_at(record, static_cast<int>(movers_.size()) - 1));
}

// A model without a policy is only ever asked about quiet positions.
bool ExampleBuilder::suits(const Record& record) const {
  if (options_.labeler) return options_.labeler->can_judge(*state_);
  if (model_.has_policy()) return true;
  const int ply = static_cast<int>(movers_.size());
  const Move best =
      record.search().policy_moves().empty()
          ? move_at(record, ply)
          : std::ranges::max(policy_target(record, ply), {}, &WeightedMove::weight).move;
  return state_->is_legal(best) && model_.encoding->is_quiet(*state_, best);
}

// A search evaluates the positions after poor moves too. Random moves reach those, and give more
// positions than a network can learn by heart. Each must leave one that the labeler can judge.
const State& ExampleBuilder::varied() {
  constexpr int kTries = 3;
  if (!variation_) {
    variation_ = state_->clone();
    trial_ = state_->clone();
  }
  variation_->assign(*state_);
  for (int left = draw_below(options_.random_moves + 1); left > 0; --left) {
    variation_->legal_moves(moves_);
    for (int i = 0; i < kTries && !moves_.empty(); ++i) {
      trial_->assign(*variation_);
      trial_->play(variety_->pick(moves_));
      if (!options_.labeler->can_judge(*trial_)) continue;
      std::swap(variation_, trial_);
      break;
    }
  }
  return *variation_;
}

ExampleBuilder::Row ExampleBuilder::write_position(const State& state, std::size_t index) {
  LUDUS_ASSERT(std::cmp_less(index, batch_.size));
  const auto symmetry = static_cast<Symmetry>(draw_below(model_.encoding->layout().symmetries));
  const std::size_t inputs = model_.encoding->layout().input_size();
  batch_.inputs.resize((index + 1) * inputs);
  model_.encoding->encode(state, symmetry,
                          std::span(batch_.inputs).subspan(index * inputs, inputs));
  return {index, static_cast<int>(movers_.size()), state.to_move(), symmetry};
}

void ExampleBuilder::write_policy(const Record& record, const Row& row) {
  state_->legal_moves(moves_);
  batch_.moves = std::max(batch_.moves, static_cast<int>(moves_.size()));
  move_counts_.push_back(static_cast<int>(moves_.size()));
  slots_.resize(slots_.size() + moves_.size());
  model_.encoding->slots_of_all(*state_, moves_, row.symmetry,
                                std::span(slots_).last(moves_.size()).data());
  policies_.resize(slots_.size());
  const std::span policy = std::span(policies_).last(moves_.size());
  float sum = 0;
  const auto add_weight = [&](Move wanted, float weight) {
    const auto move = std::ranges::find(moves_, wanted);
    if (move == moves_.end()) return;
    policy[move - moves_.begin()] += weight;
    sum += weight;
  };
  for (const auto [move, weight] : policy_target(record, row.ply)) add_weight(move, weight);
  if (sum == 0) add_weight(move_at(record, row.ply), 1);
  if (sum == 0 || sum == 1) return;
  for (float& share : policy) share /= sum;
}

void ExampleBuilder::write_outcome(const Record& record, const Row& row) {
  const std::optional<float> target =
      value_target(record, row.ply, std::span(movers_).subspan(row.ply), options_.value);
  if (!target) return;
  batch_.value[row.index] = *target * sign_of(row.side);
  batch_.draw[row.index] = record.result() == v1::RESULT_DRAW ? 1 - std::abs(*target) : 0;
  batch_.value_weight[row.index] = options_.value_weight(record);
  const std::optional<TerritoryTarget> territory =
      model_.has_policy() ? territory_for(record, row) : std::nullopt;
  if (!territory) return;
  const Grid& grid = model_.game->traits().grid;
  for (int cell = 0; cell < grid.cells(); ++cell)
    batch_.ownership[row.index * grid.cells() + grid.transform(cell, row.symmetry)] =
        sign_of(row.side) * territory->owners[cell];
  batch_.score[row.index] = territory->lead / grid.cells();
  batch_.territory_weight[row.index] = 1;
}

std::optional<TerritoryTarget> ExampleBuilder::territory_for(const Record& record, const Row& row) {
  if (std::optional<TerritoryTarget> taught = territory_target(record, row.ply)) return taught;
  if (const Ownership* ownership = ownership_of(*state_); ownership && record.played_out()) {
    const std::vector<std::int8_t> owners = ownership->owners();
    return TerritoryTarget{{owners.begin(), owners.end()},
                           sign_of(row.side) * state_->outcome()->margin.value_or(0)};
  }
  const Territory* territory = estimates_territory_ ? territory_of(*state_) : nullptr;
  if (!territory) return std::nullopt;
  std::vector<float> owners =
      options_.playouts->owners(*state_, draw_below(PlayoutCache::kPlayouts));
  const float lead = std::accumulate(owners.begin(), owners.end(), -territory->area_offset());
  return TerritoryTarget{std::move(owners), sign_of(row.side) * lead};
}

Batch ExampleBuilder::finish() {
  LUDUS_ASSERT(std::cmp_equal(next_row_, batch_.size));
  const std::size_t moves = batch_.moves;
  batch_.inputs.resize(static_cast<std::size_t>(batch_.size) *
                       model_.encoding->layout().input_size());
  batch_.slots.resize(batch_.size * moves, single_slot(kNoSlot));
  batch_.policy.resize(batch_.size * moves, -1);
  for (std::size_t row = 0, first = 0; row < move_counts_.size(); first += move_counts_[row++]) {
    std::copy_n(&slots_[first], move_counts_[row], &batch_.slots[row * moves]);
    std::copy_n(&policies_[first], move_counts_[row], &batch_.policy[row * moves]);
  }
  return std::move(batch_);
}

}  // namespace ludus
