#include "evaluator/evaluator.h"

#include "cli/commands/role_command.h"

namespace ludus::cli {
namespace {

class EvaluatorCommand final : public RoleCommand {
 public:
  EvaluatorCommand() : RoleCommand("evaluator") {}

 private:
  void run_role(const Role& role) override { run_evaluator(role); }
};

}  // namespace

CommandPtr evaluator_command() { return std::make_unique<EvaluatorCommand>(); }

}  // namespace ludus::cli
