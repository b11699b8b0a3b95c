#include "learner/learner.h"

#include "cli/commands/role_command.h"
#include "cli/process_settings.h"
#include "cli/version.h"
#include "core/train/choose_device.h"
#include "core/util/clock.h"
#include "core/util/error.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

class LearnerCommand final : public RoleCommand {
 public:
  explicit LearnerCommand(const Catalog& catalog) : RoleCommand(catalog, "learner") {}

 private:
  void declare_own(Arguments& arguments) override {
    arguments.optional("--dir", folder_, "The run folder; otherwise runs/PRESET");
    arguments.optional("--listen", listen_, "Where to take games from actors");
    arguments.optional("--from", from_, "The model that a new run starts with");
    arguments.optional("--for", duration_, "How long to run, such as 10m");
    arguments.optional("--since", since_, "The Unix time that --for counts from; otherwise now");
    arguments.flag("--stay", stay_, "Once training has ended, stay until stopped");
  }

  void run_role(const Role& role) override {
    LearnerOptions options{folder_.empty() ? "runs/" + role.preset.name : folder_,
                           Address::parse(listen_)};
    if (!from_.empty()) options.from = from_;
    const std::optional<double> start = since_.empty() ? unix_time() : parse_number<double>(since_);
    if (!start) throw InputError("--since must be a number of seconds since 1970");
    if (!duration_.empty())
      options.time_limit = {*start, *start + parse_duration(duration_).count()};
    options.ranks = RankConfig::from_environment();
    options.ranks.gpu_uuid = uuid_of(role.device);
    options.stay = stay_;
    options.version = version_and_commit();
    keep_freed_memory();
    allow_all_descriptors();
    run_learner(role, options);
  }

  std::string folder_;
  std::string listen_ = kDefaultLearner;
  std::string from_;
  std::string duration_;
  std::string since_;
  bool stay_ = false;
};

}  // namespace

CommandPtr learner_command(const Catalog& catalog) {
  return std::make_unique<LearnerCommand>(catalog);
}

}  // namespace ludus::cli
