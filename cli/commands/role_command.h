#pragma once

#include "cli/arguments/preset.h"
#include "cli/arguments/registry.h"
#include "core/cluster/role.h"

namespace ludus::cli {

constexpr const char* kDefaultLearner = "127.0.0.1:5555";

// What the commands of the four roles share.
class RoleCommand : public Command {
 public:
  RoleCommand(const Catalog& catalog, std::string name)
      : Command(catalog), name_(std::move(name)) {}

  void declare(Arguments& arguments) final;
  void run() final;

 private:
  virtual void declare_own(Arguments& /*arguments*/) {}
  virtual void run_role(const Role& role) = 0;

  std::string name_;
  PresetArguments preset_;
  RegistryArguments registry_{"127.0.0.1:6379"};
  KeyArguments keys_;
  std::string metrics_ = "127.0.0.1:0";
};

// Throws InputError if there are files that the preset would not learn from, or that are missing.
void check_records(const Preset& preset, const std::vector<std::string>& files);

}  // namespace ludus::cli
