#include "tests/support/roles.h"

#include "core/cluster/monitor.h"

namespace ludus::test {

double Roles::Member::metric(const std::string& name) const {
  const std::string page = fetch_page(metrics, "/metrics").value_or("");
  const std::size_t found = page.rfind('_' + name + ' ');
  return found == std::string::npos ? 0 : std::stod(page.substr(found + name.size() + 2));
}

Roles::~Roles() {
  if (!testing::Test::HasFailure()) return;
  for (const Member& member : members_) std::cout << member.log << '\n' << content_of(member.log);
}

Roles::Member& Roles::start(const std::string& role, std::vector<std::string> arguments,
                            Environment environment) {
  const Address metrics = free_address();
  const RegistryAddress& registry = redis_.address();
  arguments.insert(arguments.begin(),
                   {ludus_program(), role, preset_, "--redis", registry.redis.text(), "--run",
                    registry.run, "--metrics", metrics.text()});
  if (role == "actor") arguments.insert(arguments.end(), {"--learner", learner_.text()});
  if (role == "learner")
    arguments.insert(arguments.end(), {"--listen", learner_.text(), "--dir", folder_.root()});
  environment.emplace("LUDUS_REDIS_PASSWORD", registry.password);
  const Path log = scratch_ / (std::to_string(members_.size()) + '-' + role);
  return members_.emplace_back(Launch{arguments, log, environment}, metrics);
}

Finished Roles::operate(std::vector<std::string> arguments) const {
  const RegistryAddress& registry = redis_.address();
  scratch_.write("redis-password", registry.password + "\r\n");
  arguments.insert(arguments.end(), {"--redis", registry.redis.text(), "--run", registry.run,
                                     "--keys", scratch_.path(), "--json"});
  return run_ludus(arguments);
}

std::optional<cli::RunSummary> Roles::summary() const {
  if (!exists(folder_.latest_model())) return std::nullopt;
  return cli::RunSummary(folder_);
}

}  // namespace ludus::test
