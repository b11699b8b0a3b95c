#include "cli/command.h"
#include "cli/output.h"
#include "cli/report/page.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

class Report final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("dir", folder_, "The run folder");
    arguments.required("-o,--out", file_, "The HTML file to write");
    arguments.json(json_);
  }

  void run() override {
    const RunFolder folder(folder_);
    const RunSummary summary(folder);
    replace_file(file_, report_page(summary, folder.history()));
    json_ ? print_json({{"file", file_}}) : fmt::print("Wrote {}\n", printable(file_));
  }

 private:
  std::string folder_;
  std::string file_;
  bool json_ = false;
};

}  // namespace

CommandPtr report_command(const Catalog& catalog) { return std::make_unique<Report>(catalog); }

}  // namespace ludus::cli
