#pragma once

#include <memory>

#include "core/game/game.h"
#include "core/model/graph.h"
#include "core/model/properties.h"
#include "core/model/safetensors.h"
#include "core/model/split_rule.h"
#include "core/util/embed.h"
#include "core/util/files.h"

namespace ludus {

// A run folder's best model.
constexpr std::string_view kBestModelFile = "best.safetensors";

constexpr float kSmallestPeak = 1e-6F;
// A larger weight is finite, but its products need not be.
constexpr float kLargestSoundWeight = 1e12F;

// What int8 needs to know about a model.
struct Calibration {
  // For each layer, the output above which int8 clips. A layer whose output is never stored,
  // because the next one is fused to it, has kSmallestPeak.
  std::vector<float> peaks;
  // How far int8 is from fp32 on average: the policy's total variation distance, or the value's
  // error if that is larger.
  float drift = 0;

  bool is_sound() const { return drift <= 0.05F; }
};

// A network with its weights, and the game and encoding that they are for.
struct Model {
  const Game* game = nullptr;
  const Encoding* encoding = nullptr;
  Graph graph;
  Tensors weights;
  std::uint64_t step = 0;
  std::optional<Calibration> calibration{};
  SplitRule split_rule = SplitRule::kLikeGames;  // The rule by which its training held games out.

  ModelProperties properties{};
  // Credit, which steers nothing: the network that it came from, and the player that taught it.
  std::string imported_from{};
  std::string teacher{};

  // Throws InputError for a network that no model file could hold.
  static Model untrained(const Game& game, const NetworkSettings& settings, std::uint64_t seed);

  // These throw InputError for anything but a whole, finite model of `game`. Tensors that are no
  // weights of the graph are left out.
  static Model from_file(TensorFile file, const Game& game);
  static Model parse(std::string_view bytes, const Game& game);
  // These two also take another program's network, and a model for another size of the board if its
  // graph can be stretched to this one.
  static Model read(std::string_view bytes, const Game& game);
  // `path` is as for read_model_file.
  static Model load(const Path& path, const Game& game);

  // The same network for another size of the board. Nothing if the game differs in more than that,
  // or if a weight's shape would change, as it does in a dense layer that reads the whole board.
  std::optional<Model> stretched_to(const Game& other) const;

  bool has_policy() const { return encoding->layout().has_policy(); }

  // Throws InputError unless the graph fits the encoding, and its weights are whole and finite.
  void check() const;
  // Gives every parameter of the graph its initial value.
  void randomize(std::uint64_t seed);

  TensorFile to_file() const;
  std::string serialize() const { return to_file().serialize(); }
  std::uint64_t parameter_count() const;
};

using SharedModel = std::shared_ptr<const Model>;

// The files of models/, which are built into the program.
const EmbeddedFiles& shipped_models();
// Those of models/anchors/: weak networks that serve only as rungs of a rating ladder.
const EmbeddedFiles& shipped_anchors();
// The name of the shipped model for that game, or else for the nearest size of its board.
std::optional<std::string> shipped_model_for(const Game& game);

// The bytes of a model file, of a run folder's best model, or else of the model that ships under
// that name.
std::string read_model_file(const Path& path);

enum class Origin { kUntrained, kImported, kTrained, kUnknown };
// Where the weights in a model file or a checkpoint come from.
Origin origin_of(std::string_view bytes);

// The name of the game that a model file is for. Throws InputError.
std::string game_of_model(std::string_view bytes);

}  // namespace ludus
