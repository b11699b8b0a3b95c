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
    arguments.optional("--wait-for", wait_for_, "Read the records only once this file exists");
    arguments.optional("--linger", linger_,
                       "How long to wait for the learner to take the last games, once stopped");
  }

  void run_role(const Role& role) override {
    check_records(role.preset, records_);
    run_actor(role, {Address::parse(learner_),
                     {records_.begin(), records_.end()},
                     wait_for_.empty() ? std::nullopt : std::optional<Path>(wait_for_),
                     parse_duration(linger_)});
  }

  std::string learner_ = kDefaultLearner;
  std::vector<std::string> records_;
  std::string wait_for_;
  std::string linger_ = "5s";
};

}  // namespace

CommandPtr actor_command(const Catalog& catalog) { return std::make_unique<ActorCommand>(catalog); }

}  // namespace ludus::cli
