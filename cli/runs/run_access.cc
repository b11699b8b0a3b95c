#include "cli/runs/run_access.h"

#include "cli/supervisor/private_redis.h"
#include "core/model/model.h"
#include "core/util/error.h"
#include "core/util/hash.h"
#include "core/util/text.h"

namespace ludus::cli {
namespace {

class ThroughRegistry final : public RunAccess {
 public:
  explicit ThroughRegistry(const RegistryAddress& address) : registry_(address) {
    if (registry_.identity()) return;
    throw InputError("Redis at {} holds no run named {}; is its learner up?",
                     printable(address.redis.text()), quote(address.run));
  }

  RunSummary summary() override { return RunSummary(registry_); }
  std::optional<v1::Candidate> latest() override { return registry_.latest(); }
  bool has_model(const v1::Candidate& candidate) override {
    return registry_.has_model(candidate.id());
  }
  bool promote(const v1::Verdict& verdict) override {
    const std::optional<std::string> model = registry_.model(verdict.candidate().id());
    return model && registry_.record(verdict, *model);
  }

  void offer(const v1::Candidate& candidate, std::string_view model) override {
    if (registry_.is_judged(candidate.id()))
      throw InputError("the gate has judged that model already");
    registry_.offer(candidate, model);
  }

 private:
  Registry registry_;
};

class ThroughFolder final : public RunAccess {
 public:
  ThroughFolder(RunFolder folder, const Catalog& catalog)
      : folder_(std::move(folder)), latest_(read_latest(catalog)) {}

  RunSummary summary() override { return RunSummary(folder_); }

  std::optional<v1::Candidate> latest() override { return latest_; }

  bool has_model(const v1::Candidate& candidate) override {
    return exists(folder_.promoted_model(candidate)) ||
           (latest_ && candidate.id() == latest_->id());
  }

  bool promote(const v1::Verdict& verdict) override {
    const std::optional<File> lock = folder_.try_claim();
    if (!lock) {
      throw InputError("a learner is using {}; reach its run with --redis and --run",
                       printable(folder_.root().string()));
    }
    std::vector<v1::Verdict> all = folder_.verdicts();
    const std::optional<std::string> model = folder_.model(verdict.candidate());
    if (!model || verdict.opponent() != (best_of(all) ? best_of(all)->candidate().id() : ""))
      return false;
    all.push_back(verdict);
    folder_.write_best(verdict.candidate(), *model);
    folder_.write_verdicts(all);
    return true;
  }

  void offer(const v1::Candidate& /*candidate*/, std::string_view /*model*/) override {
    throw InputError(
        "the run in {} is stopped, so no evaluator could judge the model; resume it first",
        printable(folder_.root().string()));
  }

 private:
  std::optional<v1::Candidate> read_latest(const Catalog& catalog) const {
    if (!exists(folder_.latest_model())) return std::nullopt;
    const std::string bytes = read_model_file(folder_.latest_model());
    v1::Candidate candidate;
    candidate.set_id(sha256_hex(bytes));
    candidate.set_step(Model::parse(bytes, catalog.game(game_of_model(bytes))).step);
    *candidate.mutable_held_out() = folder_.status().held_out();
    return candidate;
  }

  RunFolder folder_;
  std::optional<v1::Candidate> latest_;
};

void check_one_way(const RunArguments& run) {
  if (run.folder.empty() == run.registry.redis.empty() ||
      run.registry.redis.empty() != run.registry.run.empty())
    throw InputError("give either a run folder, or --redis and --run");
}

}  // namespace

void declare_run_folder(Arguments& arguments, std::string& folder) {
  arguments.optional("dir,--dir", folder, "The run folder");
}

void RunArguments::declare(Arguments& arguments) {
  declare_run_folder(arguments, folder);
  registry.declare(arguments);
  keys.declare(arguments);
}

RunSummary RunArguments::summary() const {
  check_one_way(*this);
  return folder.empty() ? ThroughRegistry(registry.address(keys.load())).summary()
                        : RunSummary(RunFolder(folder));
}

std::unique_ptr<RunAccess> RunArguments::open(const Catalog& catalog) const {
  check_one_way(*this);
  if (folder.empty()) return std::make_unique<ThroughRegistry>(registry.address(keys.load()));
  const RunFolder run(folder);
  const std::string name = run.identity().preset();
  if (is_locked(run.train_lock()))
    return std::make_unique<ThroughRegistry>(read_private_registry(run.logs(), name));
  return std::make_unique<ThroughFolder>(run, catalog);
}

}  // namespace ludus::cli
