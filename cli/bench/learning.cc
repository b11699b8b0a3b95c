#include <malloc.h>

#include "cli/bench/bench.h"
#include "cli/process_settings.h"
#include "core/arena/openings.h"
#include "core/data/batches.h"
#include "core/records/reader.h"
#include "core/train/torch_module.h"
#include "core/util/error.h"
#include "learner/training.h"

namespace ludus::cli::bench {
namespace {

constexpr int kDistinctGames = 200;

class TemporaryFolder {
 public:
  TemporaryFolder() { make_folders(path_); }
  TemporaryFolder(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    remove_all(path_, ignored);
  }
  Path operator/(const std::string& name) const { return path_ / name; }

 private:
  Path path_ =
      std::filesystem::temp_directory_path() / fmt::format("ludus-bench-{:x}", fresh_seed());
};

std::vector<Record> random_games(const Game& game) {
  Rng rng(0);
  std::vector<Record> records;
  for (int i = 0; i < kDistinctGames; ++i) {
    const auto state = game.start("");
    Record& record = records.emplace_back(
        start_record(game, "", play_random_moves(*state, game.traits().grid.cells(), rng)));
    record.set_opening_moves(0);
    record.set_source(v1::SOURCE_SELF_PLAY);
    finish_record(record, *state);
  }
  return records;
}

// The same games again and again, under new ids.
void fill(ReplayBuffer& replay_buffer, std::vector<Record> records, std::uint64_t positions) {
  for (std::uint64_t sequence = 0; replay_buffer.totals().positions() < positions;
       replay_buffer.take(records)) {
    for (Record& record : records) record.mutable_id()->set_sequence(sequence++);
  }
}

double heap_bytes() {
  const struct mallinfo2 heap = mallinfo2();
  return heap.uordblks + heap.hblkhd;
}

Batch sample_batch(const ReplayBuffer& replay_buffer, const Workload& workload,
                   const ExampleOptions& options, Rng& rng) {
  const ReplayBuffer::Range range = replay_buffer.range(Pool::kSelfPlay);
  std::vector<Sample> samples(workload.preset.training.batch /
                              workload.preset.network.positions_per_sample());
  for (Sample& sample : samples)
    sample = replay_buffer.sample(Pool::kSelfPlay, range.first + rng.below(range.size()));
  return make_batch(samples, *workload.model, options, &rng);
}

}  // namespace

Json training(const Workload& workload) {
  keep_freed_memory();
  const TemporaryFolder folder;
  ReplayBuffer replay_buffer(folder / "games.log", *workload.model->game, workload.preset.replay);
  fill(replay_buffer, random_games(*workload.model->game), 1);
  Rng rng(0);
  Batch batch = sample_batch(replay_buffer, workload,
                             ExampleOptions::of(workload.preset, *workload.model->game), rng);
  if (workload.device.gpu) torch_module().upload(batch, workload.device);
  TrainerOptions options = trainer_options(workload.preset, 0, workload.device);
  options.threads = workload.threads;
  const auto trainer = make_trainer(workload.model->graph, workload.model->weights, options);
  for (int i = 0; workload.device.gpu && i < 3; ++i) trainer->step(batch, 1e-4F);
  const double rate = rate_of(2 * workload.time, [&] {
    trainer->step(batch, 1e-4F);
    return batch.size;
  });
  Json result = {{"precision", name_of(options.precision)}, {"samples_per_second", rate}};
  if (workload.device.gpu || !workload.model->has_policy()) return result;
  // A step convolves once forwards, and once each for the gradients of the inputs and the weights.
  const double operations = 3 * rate * workload.model->graph.operations();
  const double bare = bare_rate(workload, options.precision);
  result.update({{"gflops", operations / 1e9},
                 {"bare_gflops", bare / 1e9},
                 {"share_of_bare", operations / bare}});
  return result;
}

double samples_per_second(const Workload& workload, const Catalog& catalog) {
  keep_freed_memory();
  const Game& game = *workload.model->game;
  std::vector<Record> records =
      workload.records.empty() ? random_games(game) : std::vector<Record>();
  for (const Path& path : workload.records) {
    read_games(path, catalog, [&](FoundGame& found) {
      if (!found.skip && found.record.game() == game.name())
        records.push_back(std::move(found.record));
    });
  }
  if (records.empty()) throw InputError("the records hold no usable game of {}", game.name());
  // All go into one pool, and are new to it.
  for (Record& record : records) record.set_source(v1::SOURCE_SELF_PLAY);
  const TemporaryFolder folder;
  ReplayBuffer replay_buffer(folder / "games.log", game, {.max_window = INT32_MAX, .held_out = 0});
  fill(replay_buffer, std::move(records), 1);
  Rng rng(0);
  const ExampleOptions options = ExampleOptions::of(workload.preset, game);
  return rate_of(2 * workload.time,
                 [&] { return sample_batch(replay_buffer, workload, options, rng).size; });
}

Json replay(const Workload& workload, int positions) {
  const Game& game = *workload.model->game;
  const TemporaryFolder folder;
  const ReplaySettings whole_log{.max_window = INT32_MAX};
  const std::vector<Record> records = random_games(game);
  std::optional<ReplayBuffer> replay_buffer(std::in_place, folder / "games.log", game, whole_log);
  Stopwatch clock;
  fill(*replay_buffer, records, positions);
  Json result = {
      {"positions", replay_buffer->totals().positions()},
      {"stored_per_second", replay_buffer->totals().positions() / clock.elapsed().count()}};
  replay_buffer.reset();
  const double heap = heap_bytes();
  clock.restart();
  replay_buffer.emplace(folder / "games.log", game, whole_log);
  result["resume_ms"] = 1000 * clock.elapsed().count();
  result["memory_mb"] = (heap_bytes() - heap) / 1e6;
  Rng rng(0);
  const ExampleOptions options = ExampleOptions::of(workload.preset, game);
  result["samples_per_second"] = rate_of(
      workload.time, [&] { return sample_batch(*replay_buffer, workload, options, rng).size; });
  return result;
}

}  // namespace ludus::cli::bench
