#include "core/run/checkpoint.h"

#include <fmt/ranges.h>

#include <bit>

#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/proto_json.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::string_view kFormat = "ludus-checkpoint";
constexpr int kVersion = 1;

constexpr const char* kChecksumKey = "header_checksum";

// Of all that the tensors' own checksum leaves out, as this version writes it.
std::string header_checksum(const TensorFile& file) {
  std::uint32_t sum = 0;
  for (const auto& [key, value] : file.metadata) {
    if (key != kChecksumKey)
      sum = checksum(key + (key == "format_version" ? std::to_string(kVersion) : value), sum);
  }
  for (const auto& [name, tensor] : file.tensors)
    sum = checksum(fmt::format("{}{}", name, fmt::join(tensor.shape, ",")), sum);
  return fmt::format("{:08x}", sum);
}

// A version that is one flipped bit from this one, in a header that is otherwise just as this
// version would write it, is damage.
bool is_of_later_version(const TensorFile& file) {
  if (!file.metadata.contains("format_version")) return false;
  const std::string& version = file.entry("format_version");
  const bool flipped = version.size() == 1 && file.metadata.contains(kChecksumKey) &&
                       std::has_single_bit(static_cast<unsigned>(version[0] ^ ('0' + kVersion))) &&
                       file.entry(kChecksumKey) == header_checksum(file);
  return parse_number<int>(version).value_or(0) > kVersion && !flipped;
}

Checkpoint from_file(TensorFile file, const Game& game) {
  file.expect_format(kFormat, kVersion);
  if (file.metadata.contains(kChecksumKey) && file.entry(kChecksumKey) != header_checksum(file))
    throw InputError("damaged: its header does not match its checksum");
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
  file.metadata[kChecksumKey] = header_checksum(file);
  return file.serialize();
}

Checkpoint Checkpoint::parse(std::string_view bytes, const Game& game) {
  return from_file(TensorFile::parse(bytes), game);
}

void Checkpoint::save(const RunFolder& folder) const {
  if (exists(folder.checkpoint())) rename(folder.checkpoint(), folder.previous_checkpoint());
  replace_file(folder.checkpoint(), serialize());
}

std::optional<Checkpoint> Checkpoint::load(const RunFolder& folder, const Game& game) {
  for (const Path& path : {folder.checkpoint(), folder.previous_checkpoint()}) {
    if (!exists(path)) continue;
    const std::string bytes = read_file(path, kLargestTensorFile);
    bool is_foreign = false;
    try {
      TensorFile file = TensorFile::parse(bytes);
      const auto named = file.metadata.find("game");
      is_foreign = is_of_later_version(file) ||
                   (named != file.metadata.end() && named->second != game.name() &&
                    file.metadata.contains(kChecksumKey) &&
                    file.entry(kChecksumKey) == header_checksum(file));
      return from_file(std::move(file), game);
    } catch (const InputError& error) {
      // That is no damage, and must not be written over.
      if (is_foreign) throw InputError("{}: {}", printable(path.string()), error.what());
      rename(path, path.string() + ".damaged");
      folder.note_repair(fmt::format(
          "{0}: {1}; it was set aside as {0}.damaged, and the run goes on from the save before it",
          path.filename().string(), error.what()));
    }
  }
  return std::nullopt;
}

}  // namespace ludus
