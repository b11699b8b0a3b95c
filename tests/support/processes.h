#pragma once

#include <nlohmann/json.hpp>

#include "core/cluster/registry.h"
#include "core/util/process.h"
#include "tests/support/support.h"

namespace ludus::test {

struct Finished {
  int status;
  std::string out;
  std::string err;

  nlohmann::json json() const { return nlohmann::json::parse(out); }
};

Finished run_program(const std::vector<std::string>& command, std::string_view input = "");
Path ludus_program();
Finished run_ludus(std::vector<std::string> arguments, std::string_view input = "");

// A real Redis on loopback.
class RedisServer {
 public:
  RedisServer();
  const RegistryAddress& address() const { return address_; }
  // It comes back empty.
  void restart();

 private:
  Scratch folder_;
  RegistryAddress address_;
  std::optional<Process> process_;
};

// A Connect 4 preset that trains and promotes within seconds.
extern const std::string_view kQuickPreset;

}  // namespace ludus::test
