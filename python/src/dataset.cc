#include <nanobind/stl/variant.h>

#include <algorithm>

#include "core/data/batches.h"
#include "core/data/sampler.h"
#include "core/run/read_games.h"
#include "core/util/hash.h"
#include "python/src/arrays.h"
#include "python/src/long_call.h"
#include "python/src/models.h"

namespace ludus::python {
namespace {

using GameSource = std::variant<Record, Path>;

// Positions in a replay buffer, as the learner keeps them: on disk, with an index in memory.
// Thread-safe.
class Samples {
 public:
  Samples(const std::vector<GameSource>& sources, const ModelHandle& model, const Path& log,
          double held_out, bool validation, double td_lambda)
      : model_(model.model()),
        targets_{{td_lambda}},
        pools_{validation ? Pool::kSelfPlayHeldOut : Pool::kSelfPlay,
               validation ? Pool::kRecordsHeldOut : Pool::kRecords},
        replay_buffer_(log, *model_->game, {.max_window = INT32_MAX, .held_out = held_out}, {},
                       model_->split_rule) {
    const auto is_share = [](double number) { return number >= 0 && number <= 1; };
    if (!is_share(held_out) || !is_share(td_lambda))
      throw InputError("held_out and td_lambda must be from 0 to 1");
    long_call([&](const Cancelled& cancelled) { store(sources, cancelled); });
    if (size() == 0)
      throw InputError("the files hold no such positions of {}", model_->game->name());
  }

  std::uint64_t size() const {
    return replay_buffer_.range(pools_[0]).size() + replay_buffer_.range(pools_[1]).size();
  }

  // These positions of the order that the seed gives. Without a seed they are as they were read,
  // and have no symmetry applied.
  nb::dict batch(std::int64_t first, std::int64_t count, std::optional<std::uint64_t> seed) const {
    expect_within("the first position", first, 0, static_cast<std::int64_t>(size()) - 1);
    expect_within("the count", count, 1, std::min<std::int64_t>(size() - first, 1 << 16));
    Batch made;
    {
      const nb::gil_scoped_release released;
      std::vector<Sample> samples;
      for (std::int64_t i = first; i < first + count; ++i)
        samples.push_back(sample(seed ? shuffled(i, size(), *seed) : i));
      Rng symmetries(combine(seed.value_or(0), first));
      made = make_batch(samples, *model_, targets_, seed ? &symmetries : nullptr);
    }
    return arrays_of(std::move(made));
  }

 private:
  void store(const std::vector<GameSource>& sources, const Cancelled& cancelled) {
    constexpr std::size_t kAtOnce = 2000;
    std::vector<Record> waiting;
    std::uint64_t count = 0;
    const auto add = [&](Record record) {
      if (record.game() != model_->game->name()) return;
      record.mutable_id()->set_stream(1);
      record.mutable_id()->set_sequence(count++);
      waiting.push_back(std::move(record));
      if (waiting.size() == kAtOnce) replay_buffer_.take(std::exchange(waiting, {}));
    };
    const GameSink add_found = [&](FoundGame& found) {
      if (!found.skip) add(std::move(found.record));
      if (cancelled()) throw std::runtime_error("cancelled");
    };
    for (const GameSource& source : sources) {
      const auto* record = std::get_if<Record>(&source);
      record ? add(*record) : read_games_or_run(std::get<Path>(source), catalog(), add_found);
    }
    replay_buffer_.take(waiting);
  }

  Sample sample(std::uint64_t position) const {
    const ReplayBuffer::Range first = replay_buffer_.range(pools_[0]);
    return position < first.size() ? replay_buffer_.sample(pools_[0], first.first + position)
                                   : replay_buffer_.sample(pools_[1], position - first.size());
  }

  // The learner lists each position's legal moves. Here the targets are spread over the logits.
  void add_policy(const Batch& batch, nb::dict& arrays) const {
    const std::size_t count = batch.size;
    const std::size_t width = model_->encoding->layout().policy_size();
    std::vector<float> policy(count * width);
    std::vector<std::uint8_t> legal(count * width);
    const bool is_factored = !model_->encoding->layout().policy_heads.empty();
    for (std::size_t move = 0; move < batch.slots.size(); ++move) {
      const MoveSlots& slots = batch.slots[move];
      // Each head of a factored policy is a distribution of its own.
      const auto shares = is_factored ? 1 : kSlotsPerMove - std::ranges::count(slots, kNoSlot);
      for (const int slot : slots) {
        if (slot == kNoSlot) continue;
        policy[move / batch.moves * width + slot] += batch.policy[move] / shares;
        legal[move / batch.moves * width + slot] = 1;
      }
    }
    arrays["policy"] = array_of(std::move(policy), {count, width});
    arrays["legal"] = flags_of(std::move(legal), {count, width});
  }

  // As the learner has them, but padded to one width, so that batches can be joined.
  void add_moves(const Batch& batch, nb::dict& arrays) const {
    const std::size_t count = batch.size;
    const std::size_t width = model_->game->traits().most_legal_moves;
    std::vector<std::int32_t> slots(count * width * kSlotsPerMove, -1);
    std::vector<float> targets(count * width);
    for (std::size_t move = 0; move < batch.slots.size(); ++move) {
      if (batch.policy[move] < 0) continue;
      const std::size_t place = move / batch.moves * width + move % batch.moves;
      std::ranges::copy(batch.slots[move], &slots[place * kSlotsPerMove]);
      targets[place] = batch.policy[move];
    }
    arrays["move_slots"] = array_of(std::move(slots), {count, width, kSlotsPerMove});
    arrays["move_policy"] = array_of(std::move(targets), {count, width});
  }

  nb::dict arrays_of(Batch batch) const {
    const std::size_t count = batch.size;
    nb::dict arrays = named_inputs(model_->encoding->layout(), std::move(batch.inputs));
    add_policy(batch, arrays);
    add_moves(batch, arrays);
    arrays["value"] = array_of(std::move(batch.value));
    arrays["value_weight"] = array_of(std::move(batch.value_weight));
    if (model_->graph.layers_of(HeadKind::kOwnership).empty()) return arrays;
    const std::size_t cells = model_->game->traits().grid.cells();
    arrays["ownership"] = array_of(std::move(batch.ownership), {count, cells});
    arrays["score"] = array_of(std::move(batch.score));
    arrays["territory_weight"] = array_of(std::move(batch.territory_weight));
    return arrays;
  }

  SharedModel model_;
  ExampleOptions targets_;
  std::array<Pool, 2> pools_;
  ReplayBuffer replay_buffer_;
};

}  // namespace

void bind_dataset(nb::module_& module) {
  nb::class_<Samples>(module, "Samples", "The store behind a Dataset.")
      .def(nb::init<const std::vector<GameSource>&, const ModelHandle&, const Path&, double, bool,
                    double>(),
           "sources"_a, "model"_a, "log"_a, "held_out"_a, "validation"_a, "td_lambda"_a)
      .def("__len__", &Samples::size)
      .def("batch", &Samples::batch, "first"_a, "count"_a, "seed"_a.none());
}

}  // namespace ludus::python
