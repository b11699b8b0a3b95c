#include "learner/checkpoint.h"

#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/proto_json.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::string_view kFormat = "ludus-checkpoint";
constexpr int kVersion = 1;

Checkpoint from_file(TensorFile file, const Game& game) {
  Checkpoint checkpoint{Model::from_file(file, game), std::move(file.tensors)};
  from_json_text(file.entry("progress"), checkpoint.progress);
  return checkpoint;
}

}  // namespace

std::string Checkpoint::serialize() const {
  TensorFile file = model.to_file();
  file.set_format(kFormat, kVersion);
  file.metadata["progress"] = to_json_text(progress);
  file.tensors = trainer_state;
  return file.serialize();
}

Checkpoint Checkpoint::parse(std::string_view bytes, const Game& game) {
  TensorFile file = TensorFile::parse(bytes);
  file.expect_format(kFormat, kVersion);
  return from_file(std::move(file), game);
}

void Checkpoint::save(const RunFolder& folder) const {
  if (exists(folder.checkpoint())) rename(folder.checkpoint(), folder.previous_checkpoint());
  replace_file(folder.checkpoint(), serialize());
}

std::optional<Checkpoint> Checkpoint::load(const RunFolder& folder, const Game& game) {
  std::optional<std::string> damage;
  for (const Path& path : {folder.checkpoint(), folder.previous_checkpoint()}) {
    if (!exists(path)) continue;
    const std::string name = printable(path.string());
    TensorFile file;
    try {
      file = at_place(name, [&] { return TensorFile::parse(read_file(path, kLargestTensorFile)); });
    } catch (const InputError& error) {
      damage = damage.value_or(error.what());
      continue;
    }
    // A later version is no damage, and must not be written over.
    at_place(name, [&] { file.expect_format(kFormat, kVersion); });
    if (damage) {
      log::warn("{}; going back to {}", *damage, name);
      rename(folder.checkpoint(), folder.checkpoint().string() + ".damaged");
    }
    return at_place(name, [&] { return from_file(std::move(file), game); });
  }
  if (damage) throw InputError("{}", *damage);
  return std::nullopt;
}

}  // namespace ludus
