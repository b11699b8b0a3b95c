#pragma once

#include "cli/arguments/registry.h"
#include "cli/runs/run_summary.h"

namespace ludus::cli {

// A run as an operator reaches it: through its registry, or through its folder.
class RunAccess {
 public:
  virtual ~RunAccess() = default;

  virtual RunSummary summary() = 0;
  virtual std::optional<v1::Candidate> latest() = 0;
  virtual bool has_model(const v1::Candidate& candidate) = 0;
  // Returns false if the verdict's opponent is no longer the best, or its model is gone.
  virtual bool promote(const v1::Verdict& verdict) = 0;
  // Throws InputError if no evaluator could judge it, or one has already.
  virtual void offer(const v1::Candidate& candidate, std::string_view model) = 0;
};

// A run folder is the first argument, or follows --dir.
void declare_run_folder(Arguments& arguments, std::string& folder);

struct RunArguments {
  std::string folder;
  RegistryArguments registry;
  KeyArguments keys;

  // `folder_name` makes the folder positional or a flag.
  void declare(Arguments& arguments);
  // These throw InputError unless exactly one way is given and a run is there.
  RunSummary summary() const;
  // A folder that ludus train is using is reached through its private registry.
  std::unique_ptr<RunAccess> open(const Catalog& catalog) const;
};

}  // namespace ludus::cli
