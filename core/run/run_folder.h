#pragma once

#include <vector>

#include "core/config/preset.h"
#include "core/util/files.h"
#include "ludus/v1/run.pb.h"

namespace ludus {

// The files of a run; docs/formats.md describes them. Anyone may read them at any time. Only the
// holder of the claim writes.
class RunFolder {
 public:
  struct Claim {
    File lock;
    std::string run_id;
  };

  explicit RunFolder(Path root) : root_(std::move(root)) {}

  const Path& root() const { return root_; }
  Path game_log() const { return root_ / "games.log"; }
  Path checkpoint() const { return root_ / "checkpoint.safetensors"; }
  Path previous_checkpoint() const { return root_ / "checkpoint-previous.safetensors"; }
  Path latest_model() const { return root_ / "latest.safetensors"; }
  Path resolved_preset() const { return root_ / "resolved.toml"; }
  Path logs() const { return root_ / "logs"; }
  Path train_lock() const { return root_ / "train.lock"; }
  Path best_model() const;
  Path promoted_model(const v1::Candidate& candidate) const;

  bool holds_run() const;
  // Whether a checkpoint or a model has been written.
  bool has_trained() const;
  bool is_claimed() const;
  // From run.json, or from the other files if that is lost. Throws InputError if there is no run,
  // or one of a later version.
  v1::RunIdentity identity() const;
  // Starts a run or resumes it, and mends its small files. Throws InputError if the folder is in
  // use, is another preset's, or has lost its games.
  Claim claim(const Preset& preset, bool warm_start = false) const;
  // Takes only the lock; nothing if the folder is in use.
  std::optional<File> try_claim() const;

  // The status that the learner last wrote, or the last line of the history if that is damaged.
  v1::RunStatus status() const;
  // The same, with the games that have been stored since.
  v1::RunStatus exact_status() const;
  void write_status(const v1::RunStatus& status) const;
  void append_history(v1::RunStatus status) const;
  // Without torn lines, and without steps that a restart took back.
  std::vector<v1::RunStatus> history() const;

  void append_start(v1::RunStart start) const;
  std::vector<v1::RunStart> starts() const;

  // Without torn lines.
  std::vector<v1::Verdict> verdicts() const;
  void write_verdicts(const std::vector<v1::Verdict>& verdicts) const;

  // The file's bytes, from any copy that is whole.
  std::optional<std::string> model(const v1::Candidate& candidate) const;
  void write_best(const v1::Candidate& candidate, std::string_view model) const;
  // Removes all but the first `kept`, which is at least 1.
  void prune_models(const std::vector<v1::Candidate>& promoted, std::size_t kept) const;

  // Logs the repair, and appends it to repairs.log for `ludus status`.
  void note_repair(const std::string& repair) const;
  // The newest few, each with its date.
  std::vector<std::string> repairs() const;
  // Marks whether the reading of records has begun and not ended.
  void set_records_partial(bool partial) const;
  // What is wrong with the files, each as a sentence.
  std::vector<std::string> warnings() const;

 private:
  std::optional<v1::RunIdentity> stored_identity() const;
  v1::RunIdentity derived_identity(const Preset* fallback) const;
  void check_resumable(const v1::RunIdentity& existing, const Preset& preset) const;
  std::optional<std::string> loss_of_games() const;
  void mend_lines() const;

  Path root_;
};

// Throws InputError if it names none.
std::string game_of(const v1::RunIdentity& identity);

}  // namespace ludus
