#include "cli/tournaments/player_files.h"

#include "cli/output.h"
#include "core/model/model.h"
#include "core/players/player_spec.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/process.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

constexpr const char* kHashesFile = "files.json";

std::optional<std::string> hash_of(const std::string& word) {
  std::error_code ignored;
  const bool is_there = std::filesystem::exists(word, ignored);
  try {
    return sha256_hex(
        read_model_file(is_there ? word : find_program(word).value_or(word).string()));
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

}  // namespace

PlayerFiles::PlayerFiles(const std::vector<std::string>& descriptions) {
  for (const std::string& description : descriptions) {
    const PlayerSpec spec(description);
    // A file's name may have spaces and commas.
    std::vector<std::string_view> words = split(description, " \"',:=");
    std::erase(words, spec.kind);
    words.insert(words.end(), {spec.argument, description});
    for (const std::string_view word : words) {
      if (word.empty() || hashes_.contains(printable(word))) continue;
      if (const auto hash = hash_of(std::string(word))) hashes_[printable(word)] = *hash;
    }
  }
}

std::optional<std::string> PlayerFiles::changed_since(const Path& folder) const {
  const Path file = folder / kHashesFile;
  if (!exists(file)) return std::nullopt;
  const Json stored = Json::parse(read_file(file, 1 << 20), nullptr, /*allow_exceptions=*/false);
  if (!stored.is_object()) throw InputError("{} is damaged", printable(file.string()));
  for (const auto& [name, hash] : stored.items()) {
    if (!hashes_.contains(name) || hash != hashes_.at(name)) return name;
  }
  return std::nullopt;
}

void PlayerFiles::save_in(const Path& folder) const {
  if (exists(folder / kHashesFile)) return;
  replace_file(folder / kHashesFile,
               Json(hashes_).dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

}  // namespace ludus::cli
