#include <fcntl.h>

#include "cli/command.h"
#include "cli/output.h"
#include "core/cluster/new_keys.h"
#include "core/util/error.h"
#include "core/util/files.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

class MakeKeys final : public Command {
 public:
  using Command::Command;

  void declare(Arguments& arguments) override {
    arguments.required("dir", folder_, "The folder to write them to");
    arguments.repeated("--host", hosts_, "A name or address by which clients reach the gateway");
    arguments.json(json_);
  }

  void run() override {
    const Path folder(folder_);
    const std::map<std::string, std::string> keys = new_keys(hosts_);
    make_folders(folder);
    std::vector<std::string> names;
    for (const auto& [name, secret] : keys) {
      if (exists(folder / name))
        throw InputError("{} holds keys already; choose another folder", printable(folder_));
      names.push_back(name);
    }
    for (const auto& [name, secret] : keys) {
      const File file(folder / name, O_WRONLY | O_CREAT | O_EXCL, 0600);
      file.write(secret);
      file.sync();
    }
    json_ ? print_json({{"folder", folder_}, {"files", names}})
          : fmt::print("Wrote to {}: {}\n", printable(folder_), join(names, ", "));
  }

 private:
  std::string folder_;
  std::vector<std::string> hosts_;
  bool json_ = false;
};

}  // namespace

CommandPtr keys_command(const Catalog& catalog) { return std::make_unique<MakeKeys>(catalog); }

}  // namespace ludus::cli
