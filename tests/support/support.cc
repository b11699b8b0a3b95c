#include "tests/support/support.h"

#include <thread>

#include "core/inference/calibration.h"
#include "core/inference/cpu/cpu_network.h"
#include "core/records/reader.h"
#include "core/util/clock.h"
#include "core/util/error.h"
#include "core/util/text.h"
#include "games/catalog.h"

namespace ludus::test {

Scratch::Scratch()
    : path_(std::filesystem::temp_directory_path() / fmt::format("ludus-test-{:x}", fresh_seed())) {
  make_folders(path_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  remove_all(path_, ignored);
}

Path Scratch::write(const std::string& name, std::string_view bytes) const {
  make_folders((path_ / name).parent_path());
  replace_file(path_ / name, bytes, Durability::kSurvivesCrash);
  return path_ / name;
}

std::string content_of(const Path& path) { return read_file(path, 1 << 30); }

std::string complaint(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no complaint";
}

bool eventually(const std::function<bool()>& condition) {
  for (const Stopwatch clock; clock.elapsed() < Seconds(180);
       std::this_thread::sleep_for(Seconds(0.02))) {
    if (condition()) return true;
  }
  return false;
}

const Game& game(std::string_view name) { return shipped_games().game(name); }

std::unique_ptr<State> position(std::string_view game_name, std::string_view start,
                                std::string_view moves) {
  auto state = game(game_name).start(start);
  play_written(*state, game(game_name).split_moves(moves));
  return state;
}

std::vector<std::string> names_of(const State& state, const MoveList& moves) {
  std::vector<std::string> names;
  for (const Move move : moves) names.push_back(state.name_of(move));
  return names;
}

std::vector<std::string> legal_moves(const State& state) {
  MoveList moves;
  state.legal_moves(moves);
  return names_of(state, moves);
}

Record random_game(const Game& rules, std::uint64_t seed) {
  Rng rng(seed);
  Record record = start_record(rules, "", {});
  const auto state = rules.start("");
  for (MoveList moves; !state->outcome(); state->play(move_at(record, record.moves_size() - 1))) {
    state->search_moves(moves);
    record.add_moves(number_of(rng.pick(moves)));
  }
  finish_record(record, *state);
  record.mutable_id()->set_stream(1);
  record.mutable_id()->set_sequence(seed);
  return record;
}

std::vector<FoundGame> games_in(std::string_view text) {
  std::vector<FoundGame> games;
  Input input = Input::of_text("file", text);
  read_games(input, shipped_games(), [&](FoundGame& found) { games.push_back(found); });
  return games;
}

std::string moves_of(const Record& record) {
  const auto state = game(record.game()).start(record.start());
  std::vector<std::string> names;
  for (int ply = 0; ply < record.moves_size(); ++ply) {
    names.push_back(state->name_of(move_at(record, ply)));
    state->play(move_at(record, ply));
  }
  return join(names, " ");
}

SharedModel tiny_model(const Game& rules, std::uint64_t seed) {
  return std::make_shared<const Model>(
      Model::untrained(rules, {.blocks = 1, .filters = 8, .hidden = 8}, seed));
}

Tensors with_noise(Tensors weights, std::uint64_t seed) {
  Rng rng(seed);
  for (auto& [name, tensor] : weights) {
    for (float& weight : tensor.values) weight += static_cast<float>(0.1 * (rng.unit() - 0.5));
  }
  return weights;
}

std::vector<float> answers(const Model& model) {
  CpuNetwork network(std::make_shared<Model>(model), Precision::kFp32);
  return network.evaluate(encode_all(*model.encoding, random_positions(*model.game, 4))).numbers;
}

}  // namespace ludus::test
