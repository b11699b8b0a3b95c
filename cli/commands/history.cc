#include "cli/command.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "cli/runs/run_access.h"
#include "core/run/tensorboard.h"
#include "core/util/error.h"

namespace ludus::cli {
namespace {

class History final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    declare_run_folder(arguments, folder_);
    arguments.optional("-o,--out", out_, "The CSV file to write; otherwise standard output");
    arguments.optional("--tensorboard", events_,
                       "Write TensorBoard's events to this folder instead");
    arguments.json(json_);
  }

  void run() override {
    if (folder_.empty()) throw InputError("give a run folder");
    std::optional<OutputFile> out;
    if (!out_.empty()) out.emplace(out_);
    const RunFolder folder(folder_);
    folder.identity();
    const std::vector<HistoryRow> rows = history_table(folder);
    if (!events_.empty()) const EventFile written(events_, rows);
    if (out) out->finish(to_csv(rows));
    if (json_) {
      for (const HistoryRow& row : rows) print_json(row);
    } else if (events_.empty() && out_.empty()) {
      fmt::print("{}", to_csv(rows));
    }
  }

 private:
  std::string folder_;
  std::string out_;
  std::string events_;
  bool json_ = false;
};

}  // namespace

CommandPtr history_command(const Catalog& catalog) { return std::make_unique<History>(catalog); }

}  // namespace ludus::cli
