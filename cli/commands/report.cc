#include "cli/command.h"
#include "cli/output.h"
#include "cli/output_file.h"
#include "cli/report/comparison.h"
#include "cli/report/page.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

class Report final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("dir,--dir", folders_, "The run folder, or several to compare");
    arguments.required("-o,--out", file_, "The HTML file to write");
    arguments.json(json_);
  }

  void run() override {
    OutputFile out(file_);
    const std::vector<RunFolder> runs(folders_.begin(), folders_.end());
    out.finish(runs.size() > 1
                   ? comparison_page(runs)
                   : report_page(RunSummary(runs[0]), runs[0].history(), runs[0].starts()));
    json_ ? print_json({{"file", file_}}) : fmt::print("Wrote {}\n", printable(file_));
  }

 private:
  std::vector<std::string> folders_;
  std::string file_;
  bool json_ = false;
};

}  // namespace

CommandPtr report_command(const Catalog& catalog) { return std::make_unique<Report>(catalog); }

}  // namespace ludus::cli
