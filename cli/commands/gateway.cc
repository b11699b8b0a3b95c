#include "gateway/gateway.h"

#include "cli/role_command.h"

namespace ludus::cli {
namespace {

class GatewayCommand final : public RoleCommand {
 public:
  GatewayCommand() : RoleCommand("gateway") {}

 private:
  void declare_own(Arguments& arguments) override {
    arguments.optional("--grpc", grpc_, "Where to serve gRPC");
  }
  void run_role(const Role& role) override { run_gateway(role, Address::parse(grpc_)); }

  std::string grpc_ = kDefaultGateway;
};

}  // namespace

CommandPtr gateway_command() { return std::make_unique<GatewayCommand>(); }

}  // namespace ludus::cli
