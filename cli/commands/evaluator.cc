#include "evaluator/evaluator.h"

#include "cli/commands/role_command.h"

namespace ludus::cli {
namespace {

class EvaluatorCommand final : public RoleCommand {
 public:
  explicit EvaluatorCommand(const Catalog& catalog) : RoleCommand(catalog, "evaluator") {}

 private:
  void run_role(const Role& role) override { run_evaluator(role); }
};

}  // namespace

CommandPtr evaluator_command(const Catalog& catalog) {
  return std::make_unique<EvaluatorCommand>(catalog);
}

}  // namespace ludus::cli
