#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>

#include "core/config/preset.h"
#include "core/model/model.h"
#include "core/records/format.h"
#include "core/util/random.h"

namespace ludus::test {

using testing::HasSubstr;

// A folder that is removed at the end of the test.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  ~Scratch();

  const Path& path() const { return path_; }
  Path operator/(const std::string& name) const { return path_ / name; }
  Path write(const std::string& name, std::string_view bytes) const;

 private:
  Path path_;
};

std::string content_of(const Path& path);

// The message of the InputError that `work` throws.
std::string complaint(const std::function<void()>& work);

// Waits for something that another thread or process does. It gives up only to end a broken test.
bool eventually(const std::function<bool()>& condition);

const Game& game(std::string_view name);
std::unique_ptr<State> position(std::string_view game_name, std::string_view start,
                                std::string_view moves = "");
std::vector<std::string> names_of(const State& state, const MoveList& moves);
std::vector<std::string> legal_moves(const State& state);

// A finished game of random moves, whose id is the seed in stream 1.
Record random_game(const Game& rules, std::uint64_t seed);
std::vector<FoundGame> games_in(std::string_view text);
// The moves of a record as one line.
std::string moves_of(const Record& record);

SharedModel tiny_model(const Game& rules, std::uint64_t seed = 1);
// Untrained biases and scales are all alike, which would hide code that mixes up channels.
Tensors with_noise(Tensors weights, std::uint64_t seed);
// The outputs in fp32 for a few positions, which are always the same.
std::vector<float> answers(const Model& model);

}  // namespace ludus::test
