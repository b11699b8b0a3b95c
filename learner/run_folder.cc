#include "learner/run_folder.h"

#include <fcntl.h>

#include <fstream>

#include "core/config/settings.h"
#include "core/net/model.h"
#include "core/util/error.h"
#include "core/util/proto_json.h"
#include "core/util/random.h"
#include "core/util/text.h"
#include "core/util/versions.h"
#include "learner/game_store.h"

namespace ludus {
namespace {

constexpr int kVersion = 1;
constexpr std::uint64_t kLargestJsonFile = 256 << 20;
constexpr const char* kIdentityFile = "run.json";
constexpr const char* kLockFile = "learner.lock";
constexpr const char* kStatusFile = "status.json";
constexpr const char* kHistoryFile = "history.jsonl";
constexpr const char* kVerdictsFile = "verdicts.jsonl";

template <typename Message>
Message parse(std::string_view text, const Path& source) {
  Message message;
  at_place(printable(source.string()), [&] { from_json_text(text, message); });
  return message;
}

v1::RunIdentity new_identity(const Preset& preset) {
  v1::RunIdentity identity;
  identity.set_version(kVersion);
  identity.set_id(fmt::format("{:016x}", fresh_seed()));
  identity.set_preset(preset.name);
  for (const auto& [key, value] : fixed_settings(preset))
    (*identity.mutable_fixed_settings())[key] = value;
  return identity;
}

}  // namespace

Path RunFolder::best_model() const { return root_ / kBestModelFile; }

Path RunFolder::promoted_model(const v1::Candidate& candidate) const {
  return root_ / "models" /
         fmt::format("step-{:08}-{:08x}.safetensors", candidate.step(), checksum(candidate.id()));
}

bool RunFolder::holds_run() const {
  std::error_code ignored;
  return exists(root_ / kIdentityFile, ignored);
}

bool RunFolder::is_claimed() const { return is_locked(root_ / kLockFile); }

v1::RunIdentity RunFolder::identity() const {
  const std::string name = printable(root_.string());
  if (!holds_run()) throw InputError("{} is no run folder: it has no {}", name, kIdentityFile);
  const Path path = root_ / kIdentityFile;
  const std::string text = read_file(path, kLargestJsonFile);
  // The version comes first, because a later one may have changed any other field.
  const int version = parse<v1::Versioned>(text, path).version();
  at_place(printable(path.string()), [&] { check_version("ludus-run", version, kVersion); });
  return parse<v1::RunIdentity>(text, path);
}

void RunFolder::check_resumable(const v1::RunIdentity& existing, const Preset& preset) const {
  const std::string name = printable(root_.string());
  if (existing.preset() != preset.name) {
    throw InputError("{} belongs to the preset {}, not {}; choose another --dir", name,
                     quote(existing.preset()), quote(preset.name));
  }
  for (const auto& [key, value] : fixed_settings(preset)) {
    const auto before = existing.fixed_settings().find(key);
    if (before != existing.fixed_settings().end() && before->second != value) {
      throw InputError(
          "{} was started with {} = {}, which cannot change to {}; choose another --dir", name, key,
          printable(before->second), value);
    }
  }
}

std::optional<File> RunFolder::try_claim() const { return try_lock(root_ / kLockFile); }

RunFolder::Claim RunFolder::claim(const Preset& preset) const {
  make_folders(root_);
  std::optional<File> lock = try_claim();
  if (!lock) throw InputError("{} is in use by another run", printable(root_.string()));
  if (!holds_run()) {
    if (exists(best_model()) || exists(latest_model()))
      throw InputError("{} holds models but no run; choose another --dir",
                       printable(root_.string()));
    replace_file(root_ / kIdentityFile, to_json_text(new_identity(preset)) + '\n');
  }
  const v1::RunIdentity existing = identity();
  check_resumable(existing, preset);
  make_folders(root_ / "models");
  return {std::move(*lock), existing.id()};
}

// The file is not synced, so after a power cut it may be empty.
v1::RunStatus RunFolder::status() const {
  const Path path = root_ / kStatusFile;
  const std::string text = exists(path) ? read_file(path, kLargestJsonFile) : "";
  return text.starts_with('{') ? parse<v1::RunStatus>(text, path) : v1::RunStatus();
}

v1::RunStatus RunFolder::exact_status() const {
  v1::RunStatus current = status();
  if (!exists(game_log())) return current;
  GameLog(game_log(), GameLog::Access::kRead)
      .scan(current.log_end(), [&](const Record& record, GameLog::Location /*location*/) {
        count_game(record, current);
      });
  return current;
}

void RunFolder::write_status(const v1::RunStatus& status) const {
  replace_file(root_ / kStatusFile, to_json_text(status) + '\n', Durability::kSurvivesCrash);
}

void RunFolder::append_history(const v1::RunStatus& status) const {
  File(root_ / kHistoryFile, O_WRONLY | O_CREAT | O_APPEND).write(to_json_text(status) + '\n');
}

std::vector<v1::RunStatus> RunFolder::history() const {
  std::vector<v1::RunStatus> all;
  std::ifstream file(root_ / kHistoryFile);
  for (std::string line; std::getline(file, line);) {
    v1::RunStatus status;
    try {
      from_json_text(line, status);
    } catch (const InputError&) {
      continue;
    }
    while (!all.empty() && all.back().progress().step() >= status.progress().step()) all.pop_back();
    all.push_back(std::move(status));
  }
  return all;
}

std::vector<v1::Verdict> RunFolder::verdicts() const {
  const Path path = root_ / kVerdictsFile;
  const std::string text = exists(path) ? read_file(path, kLargestJsonFile) : "";
  std::vector<v1::Verdict> all;
  for (const std::string_view line : split(text, "\r\n"))
    all.push_back(parse<v1::Verdict>(line, path));
  return all;
}

void RunFolder::write_verdicts(const std::vector<v1::Verdict>& verdicts) const {
  std::string text;
  for (const v1::Verdict& verdict : verdicts) text += to_json_text(verdict) + '\n';
  replace_file(root_ / kVerdictsFile, text);
}

std::optional<std::string> RunFolder::model(const v1::Candidate& candidate) const {
  for (const Path& path : {promoted_model(candidate), best_model(), latest_model()}) {
    std::string bytes = exists(path) ? read_model_file(path) : "";
    if (sha256_hex(bytes) == candidate.id()) return bytes;
  }
  return std::nullopt;
}

void RunFolder::write_best(const v1::Candidate& candidate, std::string_view model) const {
  replace_file(promoted_model(candidate), model);
  replace_file(best_model(), model);
}

void RunFolder::prune_models(const std::vector<v1::Candidate>& promoted, std::size_t kept) const {
  for (std::size_t i = kept; i < promoted.size(); ++i) remove(promoted_model(promoted[i]));
}

}  // namespace ludus
