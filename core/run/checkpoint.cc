#include "core/run/checkpoint.h"

#include <fmt/ranges.h>

#include <bit>

#include "core/model/migration.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/proto_json.h"
#include "core/util/text.h"

namespace ludus {
namespace {

constexpr std::string_view kFormat = "ludus-checkpoint";
constexpr const char* kChecksumKey = "header_checksum";

// Covers what the tensors' own checksum leaves out, as if the file named this version.
std::string header_checksum(const TensorFile& file, const std::string& version) {
  std::uint32_t sum = 0;
  for (const auto& [key, value] : file.metadata) {
    if (key != kChecksumKey) sum = checksum(key + (key == "format_version" ? version : value), sum);
  }
  for (const auto& [name, tensor] : file.tensors)
    sum = checksum(fmt::format("{}{}", name, fmt::join(tensor.shape, ",")), sum);
  return fmt::format("{:08x}", sum);
}

bool has_checksum_of(const TensorFile& file, const std::string& version) {
  return file.metadata.contains(kChecksumKey) &&
         file.entry(kChecksumKey) == header_checksum(file, version);
}

// Whether the file is whole, but of a later version or another game. A version that is one flipped
// bit from the one that the checksum was made with is damage instead.
bool is_foreign(const TensorFile& file, const Game& game) {
  const std::string& version = file.entry("format_version");
  for (char known = '1'; known <= '0' + kModelVersion && version.size() == 1; ++known) {
    if (std::has_single_bit(static_cast<unsigned>(version[0] ^ known)) &&
        has_checksum_of(file, {known}))
      return false;
  }
  return parse_number<int>(version).value_or(0) > kModelVersion ||
         (has_checksum_of(file, version) && file.entry("game") != game.name());
}

Checkpoint from_file(TensorFile file, const Game& game) {
  file.expect_format(kFormat, kModelVersion);
  if (file.metadata.contains(kChecksumKey) && !has_checksum_of(file, file.entry("format_version")))
    throw InputError("damaged: its header does not match its checksum");
  Checkpoint checkpoint{Model::from_file(file, game), std::move(file.tensors)};
  from_json_text(file.entry("progress"), checkpoint.progress);
  return checkpoint;
}

}  // namespace

std::string Checkpoint::serialize() const {
  TensorFile file = model.to_file();
  file.metadata["format"] = kFormat;
  file.metadata["progress"] = to_json_text(progress);
  file.tensors = trainer_state;
  file.metadata[kChecksumKey] = header_checksum(file, file.entry("format_version"));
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
    bool must_stay = false;
    try {
      TensorFile file = TensorFile::parse(bytes);
      must_stay = is_foreign(file, game);
      return from_file(std::move(file), game);
    } catch (const InputError& error) {
      if (must_stay) throw InputError("{}: {}", printable(path.string()), error.what());
      rename(path, path.string() + ".damaged");
      folder.note_repair(fmt::format(
          "{0}: {1}; it was set aside as {0}.damaged, and the run goes on from the save before it",
          path.filename().string(), error.what()));
    }
  }
  return std::nullopt;
}

}  // namespace ludus
