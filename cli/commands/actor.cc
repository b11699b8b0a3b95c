#include "actor/actor.h"

#include "cli/commands/role_command.h"

namespace ludus::cli {
namespace {

class ActorCommand final : public RoleCommand {
 public:
  explicit ActorCommand(const Catalog& catalog) : RoleCommand(catalog, "actor") {}

 private:
  void declare_own(Arguments& arguments) override {
    arguments.optional("--learner", learner_, "Where to send games");
    arguments.optional("--records", records_,
                       "Files, archives or folders to replay; - for standard input");
  }

  void run_role(const Role& role) override {
    check_records(role.preset, records_);
    run_actor(role, {Address::parse(learner_), {records_.begin(), records_.end()}});
  }

  std::string learner_ = kDefaultLearner;
  std::vector<std::string> records_;
};

}  // namespace

CommandPtr actor_command(const Catalog& catalog) { return std::make_unique<ActorCommand>(catalog); }

}  // namespace ludus::cli
