#include "core/run/run_folder.h"

#include <fcntl.h>
#include <fmt/chrono.h>

#include <fstream>

#include "core/config/preset_reader.h"
#include "core/config/settings.h"
#include "core/data/replay_buffer.h"
#include "core/model/model.h"
#include "core/util/clock.h"
#include "core/util/error.h"
#include "core/util/log.h"
#include "core/util/proto_json.h"
#include "core/util/random.h"
#include "core/util/text.h"
#include "core/util/versions.h"

namespace ludus {
namespace {

constexpr int kVersion = 1;
constexpr std::uint64_t kLargestJsonFile = 256 << 20;
constexpr const char* kIdentityFile = "run.json";
constexpr const char* kLockFile = "learner.lock";
constexpr const char* kStatusFile = "status.json";
constexpr const char* kHistoryFile = "history.jsonl";
constexpr const char* kStartsFile = "starts.jsonl";
constexpr const char* kVerdictsFile = "verdicts.jsonl";
constexpr const char* kRepairsFile = "repairs.log";
constexpr const char* kPartialFile = "records.partial";
constexpr std::size_t kRepairsShown = 5;

std::string text_in(const Path& path) {
  return exists(path) ? read_file(path, kLargestJsonFile) : "";
}

template <typename Message>
std::optional<Message> parse(std::string_view text) {
  Message message;
  try {
    from_json_text(text, message);
  } catch (const InputError&) {
    return std::nullopt;
  }
  return message;
}

v1::RunIdentity identity_of(const Preset& preset, const std::string& id, bool warm_start) {
  v1::RunIdentity identity;
  identity.set_version(kVersion);
  identity.set_id(id.empty() ? fmt::format("{:016x}", fresh_seed()) : id);
  identity.set_warm_start(warm_start);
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
  return exists(root_ / kIdentityFile, ignored) ||
         (exists(game_log(), ignored) &&
          (exists(root_ / kStatusFile, ignored) || exists(checkpoint(), ignored)));
}

bool RunFolder::has_trained() const {
  return exists(checkpoint()) || exists(previous_checkpoint()) || exists(latest_model()) ||
         exists(best_model());
}

bool RunFolder::is_claimed() const { return is_locked(root_ / kLockFile); }

v1::RunIdentity RunFolder::identity() const {
  const std::string name = printable(root_.string());
  if (!holds_run()) throw InputError("{} is no run folder: it has no {}", name, kIdentityFile);
  const std::optional<v1::RunIdentity> stored = stored_identity();
  return stored ? *stored : derived_identity(nullptr);
}

std::optional<v1::RunIdentity> RunFolder::stored_identity() const {
  const Path path = root_ / kIdentityFile;
  const std::string text = text_in(path);
  // The version comes first, because a later one may have changed any other field.
  const int version = parse<v1::Versioned>(text).value_or(v1::Versioned()).version();
  if (version == 0) return std::nullopt;
  at_place(printable(path.string()), [&] { check_version("ludus-run", version, kVersion); });
  return parse<v1::RunIdentity>(text);
}

v1::RunIdentity RunFolder::derived_identity(const Preset* fallback) const {
  Preset preset =
      fallback ? *fallback : Preset{.name = absolute(root_ / "").parent_path().filename()};
  try {
    preset = read_preset(text_in(resolved_preset()), resolved_preset());
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): an older run may have none.
  }
  const v1::RunStatus last = status();
  return identity_of(preset, last.run_id(), last.progress().warm_start());
}

void RunFolder::check_resumable(const v1::RunIdentity& existing, const Preset& preset) const {
  const std::string name = printable(root_.string());
  if (existing.preset() != preset.name) {
    throw InputError("{} belongs to the preset {}, not {}; choose another --dir", name,
                     quote(existing.preset()), quote(preset.name));
  }
  // A setting that did not exist when the run started had its default value.
  std::map<std::string, std::string> before = fixed_settings({});
  for (const auto& [key, value] : existing.fixed_settings()) before[key] = value;
  for (const auto& [key, value] : fixed_settings(preset)) {
    if (existing.warm_start() && key.starts_with("network.")) continue;
    if (before[key] != value) {
      throw InputError(
          "{} was started with {} = {}, which cannot change to {}; choose another --dir", name, key,
          printable(before[key]), value);
    }
  }
}

std::optional<File> RunFolder::try_claim() const { return try_lock(root_ / kLockFile); }

RunFolder::Claim RunFolder::claim(const Preset& preset, bool warm_start) const {
  make_folders(root_);
  std::optional<File> lock = try_claim();
  if (!lock) throw InputError("{} is in use by another run", printable(root_.string()));
  if (!holds_run() && has_trained())
    throw InputError("{} holds models but no run; choose another --dir", printable(root_.string()));
  const std::optional<v1::RunIdentity> stored = stored_identity();
  v1::RunIdentity identity = stored.value_or(identity_of(preset, "", false));
  if (!stored && holds_run()) identity = derived_identity(&preset);
  if (warm_start && !has_trained()) identity.set_warm_start(true);
  check_resumable(identity, preset);
  if (const auto loss = loss_of_games())
    throw InputError("{}: {}", printable(root_.string()), *loss);
  if (!stored && holds_run())
    note_repair(fmt::format("{} was missing or damaged, and was rebuilt", kIdentityFile));
  if (!stored || !has_trained()) {
    identity = identity_of(preset, identity.id(), identity.warm_start());
    replace_file(root_ / kIdentityFile, to_json_text(identity) + '\n');
  }
  make_folders(root_ / "models");
  mend_lines();
  return {std::move(*lock), identity.id()};
}

std::optional<std::string> RunFolder::loss_of_games() const {
  if (exists(game_log()) || !has_trained()) return std::nullopt;
  return "games.log is missing; put it back, or make an empty file of that name to go on without "
         "the games";
}

// Also says that the run is starting, so that the last status does not pass for a frozen one.
void RunFolder::mend_lines() const {
  const std::string written = text_in(root_ / kStatusFile);
  if (!written.empty() && !parse<v1::RunStatus>(written))
    note_repair(fmt::format("{} was damaged, and was rebuilt", kStatusFile));
  v1::RunStatus last = status();
  last.set_activity("starting");
  last.set_time(unix_time());
  last.clear_warnings();
  write_status(last);

  const std::string lines = text_in(root_ / kVerdictsFile);
  const std::vector<v1::Verdict> whole = verdicts();
  if (whole.size() == split(lines, "\r\n").size()) return;
  replace_file(root_ / (std::string(kVerdictsFile) + ".damaged"), lines);
  write_verdicts(whole);
  note_repair(
      fmt::format("{} was damaged; its {} whole verdicts were kept", kVerdictsFile, whole.size()));
}

// The file is not synced, so after a power cut it may be empty or cut.
v1::RunStatus RunFolder::status() const {
  if (auto written = parse<v1::RunStatus>(text_in(root_ / kStatusFile))) return std::move(*written);
  const std::vector<v1::RunStatus> earlier = history();
  return earlier.empty() ? v1::RunStatus() : earlier.back();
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

void RunFolder::append_history(v1::RunStatus status) const {
  status.clear_repairs();
  File(root_ / kHistoryFile, O_WRONLY | O_CREAT | O_APPEND).write(to_json_text(status) + '\n');
}

std::vector<v1::RunStatus> RunFolder::history() const {
  std::vector<v1::RunStatus> all;
  std::ifstream file(root_ / kHistoryFile);
  for (std::string line; std::getline(file, line);) {
    std::optional<v1::RunStatus> status = parse<v1::RunStatus>(line);
    if (!status) continue;
    while (!all.empty() && all.back().progress().step() >= status->progress().step())
      all.pop_back();
    all.push_back(std::move(*status));
  }
  return all;
}

void RunFolder::append_start(v1::RunStart start) const {
  start.set_version(kVersion);
  File(root_ / kStartsFile, O_WRONLY | O_CREAT | O_APPEND).write(to_json_text(start) + '\n');
}

std::vector<v1::RunStart> RunFolder::starts() const {
  const std::string text = text_in(root_ / kStartsFile);
  std::vector<v1::RunStart> all;
  for (const std::string_view line : split(text, "\r\n")) {
    if (std::optional<v1::RunStart> start = parse<v1::RunStart>(line)) all.push_back(*start);
  }
  return all;
}

std::string game_of(const v1::RunIdentity& identity) {
  const auto game = identity.fixed_settings().find("game");
  if (game == identity.fixed_settings().end()) throw InputError("the run does not name its game");
  return replace_all(game->second, "\"", "");
}

std::vector<v1::Verdict> RunFolder::verdicts() const {
  const std::string text = text_in(root_ / kVerdictsFile);
  std::vector<v1::Verdict> all;
  for (const std::string_view line : split(text, "\r\n")) {
    std::optional<v1::Verdict> verdict = parse<v1::Verdict>(line);
    if (verdict && verdict->decision() != v1::DECISION_UNSPECIFIED)
      all.push_back(std::move(*verdict));
  }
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

void RunFolder::note_repair(const std::string& repair) const {
  log::warn("{}", repair);
  File(root_ / kRepairsFile, O_WRONLY | O_CREAT | O_APPEND)
      .write(fmt::format("{:%F %T} {}\n", fmt::localtime(std::time(nullptr)), printable(repair)));
}

std::vector<std::string> RunFolder::repairs() const {
  const std::string text = text_in(root_ / kRepairsFile);
  const std::vector<std::string_view> lines = split(text, "\n");
  std::vector<std::string> newest;
  for (const std::string_view line : std::span(lines).last(std::min(lines.size(), kRepairsShown)))
    newest.push_back(printable(line));
  return newest;
}

void RunFolder::set_records_partial(bool partial) const {
  if (partial) {
    replace_file(root_ / kPartialFile, "");
  } else {
    remove(root_ / kPartialFile);
  }
}

std::vector<std::string> RunFolder::warnings() const {
  std::vector<std::string> found;
  if (const auto loss = loss_of_games()) found.push_back(*loss);
  if (exists(root_ / kPartialFile))
    found.emplace_back(
        "the reading of the records was stopped before their end, so the run has only part of "
        "them; give --records again to read the rest");
  return found;
}

}  // namespace ludus
